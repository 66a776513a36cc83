using LVCluster.Models;
using LVCluster.Sweeps;
using LVCluster.TestModels;

namespace LVCluster.Cluster.Tests;

public sealed class ScheduleTests
{
    private static readonly TimeSpan Start = TimeSpan.Zero, Later = TimeSpan.FromSeconds(25), MuchLater = TimeSpan.FromSeconds(31);

    private readonly Harvest harvest = new(new Ledger([new RunSet()]));
    private readonly Sweep sweep = SweepFile.Parse("model = paced, replicas = 2, steps = 1", "sweep.conf", [], new ModelCatalog([new PacedModel()]));
    private readonly Schedule schedule;

    public ScheduleTests()
    {
        schedule = new Schedule(harvest, new ClusterSettings(), _ => { });
        schedule.Plan(Extent.Of(sweep), []);
    }

    [Fact]
    public void A_silent_workers_shards_go_to_another_and_its_late_result_is_dropped()
    {
        var silent = Join();
        var shard = Ask(silent, 1, Start).Single();
        Assert.Empty(schedule.Overdue(Later));
        Assert.Equal([silent], schedule.Overdue(MuchLater));
        schedule.Remove(silent, isLost: true);

        Assert.Equal(shard.Id, Ask(Join(), 1, MuchLater).Single().Id);
        Assert.Equal([1, 0], new[] { Finish(shard), Finish(shard) });
        Assert.Single(harvest.Open.Runs);
    }

    [Fact]
    public void A_grant_that_never_arrived_is_taken_back_at_the_next_report()
    {
        var worker = Join();
        var lost = Ask(worker, 2, Start);
        Assert.Equal(lost.Select(shard => shard.Id).Order(), Ask(worker, 2, Start).Select(shard => shard.Id).Order());
        Assert.Equal(2, schedule.Leases.Count());
    }

    [Fact]
    public void Only_an_old_lease_is_backed_up_only_once_and_the_loser_is_told_to_drop_it()
    {
        var (slow, idle) = (Join(), Join());
        var held = Ask(slow, 2, Start);
        Assert.Empty(Ask(idle, 2, Start));
        Assert.Empty(Ask(slow, 2, Later, held));
        Assert.Equal(2, Ask(idle, 3, Later).Count);
        Assert.Empty(Ask(Join(), 1, Later));

        schedule.Complete(held[0].Id, idle);
        Assert.Equal([held[0].Id], schedule.Hear(ReportOf(slow, 0, held), Later));
    }

    [Fact]
    public void A_shard_that_a_worker_brings_from_an_earlier_head_is_not_issued_again()
    {
        var brought = new Shard(sweep.Settings, [Batch.Of(sweep.Settings, [sweep.Grid[0]], 0, 1)]);
        Assert.False(schedule.IsExhausted);
        Assert.NotEqual(brought.Id, Ask(Join(), 2, Start, [brought]).Single().Id);
    }

    [Fact]
    public void Only_the_shard_that_keeps_killing_workers_is_set_aside()
    {
        var first = Join();
        var poison = Ask(first, 2, Start)[0];
        schedule.Remove(first, isLost: true);
        for (var deaths = 1; deaths < 4;)
        {
            var worker = Join();
            var shard = Ask(worker, 2, Start).Single();
            if (shard.Id == poison.Id) deaths++;
            else schedule.Complete(shard.Id, worker);
            schedule.Remove(worker, isLost: shard.Id == poison.Id);
        }
        Assert.Equal(poison.Runs.Single().Id.ToString(), harvest.Failures.Single().RunId);
    }

    [Fact]
    public void A_shard_that_reaches_new_checkpoints_outlives_any_number_of_workers()
    {
        for (var death = 1; death < 20; death++)
        {
            var worker = Join();
            schedule.NoteCheckpoint(worker, new Holding(Ask(worker, 1, Start).Single().Id, death / 20.0));
            schedule.Remove(worker, isLost: true);
        }
        Assert.Equal(0, harvest.FailedRuns);
    }

    private static Report ReportOf(Guid worker, int wanted, IEnumerable<Shard> held) => new(worker, 0, [.. held.Select(shard => new Holding(shard.Id, 0))], wanted, 1 << 30);

    private Guid Join()
    {
        var hello = new Hello(Hello.CurrentProtocol, Guid.NewGuid(), "worker", 2, 1 << 30, new Dictionary<string, string>());
        schedule.Join(hello, isLocal: false, Start);
        return hello.Worker;
    }

    private List<Shard> Ask(Guid worker, int wanted, TimeSpan now, List<Shard>? held = null)
    {
        var report = ReportOf(worker, wanted, held ?? []);
        schedule.Hear(report, now);
        return [.. schedule.Grant(report, now).Select(grant => ShardCodec.DecodeShard(grant.Shard, sweep.Settings))];
    }

    private int Finish(Shard shard) => harvest.Enter(new ShardResult(shard, [new RunOutcome(new RunResult([], []))], 1), "worker", 1, Start).Runs;
}
