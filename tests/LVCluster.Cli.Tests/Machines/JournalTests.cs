namespace LVCluster.Cli.Tests;

public sealed class JournalTests
{
    [SkippableFact]
    public void A_SQLite_library_that_cannot_be_loaded_is_named_before_anything_is_written()
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        using var program = new ProgramCopy();
        // A version that no glibc has gets the same answer from the loader as 2.34 does on an old system.
        var library = File.ReadAllBytes(program.Native("libe_sqlite3.so"));
        var version = library.AsSpan().IndexOf("GLIBC_2.28"u8);
        "GLIBC_9.99"u8.CopyTo(library.AsSpan(version));
        File.WriteAllBytes(program.Native("libe_sqlite3.so"), library);

        lab.StartUnder(program.Instead, Lab.RunArguments()).Exits(1).Says("the SQLite library cannot be loaded").Says("GLIBC_9.99");
        Assert.False(Directory.Exists(lab.Folder.Root));
    }

    [Fact]
    public void The_longest_path_that_is_admitted_works_and_a_longer_one_is_refused()
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        var start = lab[Path.Combine(new string('a', 200), new string('b', 100), "c")];
        var longest = start + new string('c', 468 - System.Text.Encoding.UTF8.GetByteCount(start));
        lab.Start("run", Lab.SweepFile, "--out", longest + "c").Exits(2).Says("has 469 bytes").Says("shorter --out");
        lab.Start("run", Lab.SweepFile, "--out", longest).Exits(0);
    }

    [SkippableFact]
    public void A_journal_that_Akka_cannot_start_gives_its_cause()
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        lab.StartUnder(FaultyDisk.With("read-only-journal"), Lab.RunArguments()).Exits(1).Says("journal.db: SQLite Error 10: 'disk I/O error'");
    }

    [SkippableFact]
    public void A_slow_journal_is_mentioned_and_waited_for() => WaitsFor(seconds: 2);

    [SkippableFact]
    [Trait("Category", "Long")]
    public void A_journal_that_takes_over_a_minute_is_waited_for() => WaitsFor(seconds: 75);

    private static void WaitsFor(int seconds)
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        _ = new TestCluster(lab, "stop-grace = 2s");
        lab.StartUnder(FaultyDisk.With("slow-journal", $"DISK_FAULT_SECONDS={seconds}"), Lab.RunArguments("--cluster-config", "cluster.conf"))
            .Exits(0).Says("Still reading out/.state/journal.db");
    }
}
