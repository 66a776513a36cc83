using Akka.Configuration;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>The files of `cluster-config/` under the user's overrides. Each setting is explained there.</summary>
internal sealed record ClusterSettings
{
    public const string SameFolder = "auto", NoFolder = "off";

    private static readonly string[] Files = ["lvcluster.conf", "akka.conf", "journal.conf"];

    private readonly string source;

    /// <param name="source">The overrides' file, for messages.</param>
    public ClusterSettings(string overrides = "", string source = "cluster-config")
    {
        this.source = source;
        var defaults = ConfigurationFactory.ParseString(string.Join('\n', Files.Select(Embedded)));
        var given = string.IsNullOrWhiteSpace(overrides) ? null : ConfigurationFactory.ParseString(overrides);
        AkkaOverriddenIn = given is not null && given.HasPath("akka") ? source : null;
        Config = given?.WithFallback(defaults) ?? defaults;
        RefuseUnknown("", Config, defaults);
        RefuseUnknown("lvcluster.", Config.GetConfig("lvcluster"), defaults.GetConfig("lvcluster"));

        Heartbeat = Time("heartbeat");
        LeaseTimeout = Time("lease-timeout");
        BackupAfter = Time("backup-after");
        MaxCrashes = Read<int>("max-crashes", "a whole number from 1", text => int.TryParse(text, out var count) && count > 0 ? count : null);
        ShardTime = Time("shard-time");
        CheckpointEvery = Time("checkpoint-every");
        GiveUpAfter = Time("give-up-after");
        StopGrace = Time("stop-grace");
        CommitAfterMin = Time("commit-after-min");
        CommitAfterMax = Time("commit-after-max");
        HeadBufferBytes = Read("head-buffer", "a size such as 64MiB", Quantities.ParseBytes);
        JournalPatience = Time("journal-patience");
        Journal = Config.GetString("lvcluster.journal") is { Length: > 0 } journal ? journal : null;
        SharedFolder = Config.GetString("lvcluster.shared-folder") ?? "";
        if (SharedFolder is not (SameFolder or NoFolder) && !Path.IsPathFullyQualified(SharedFolder))
        {
            throw new BadInputException(
                $"{source}: lvcluster.shared-folder cannot be \"{SharedFolder}\". "
                + $"Use {SameFolder}, {NoFolder}, or the result folder's full path in quotes.");
        }
        if (LeaseTimeout < RetryAfter)
        {
            throw new BadInputException(
                $"{source}: lvcluster.lease-timeout is less than three heartbeats. Lengthen it, or shorten lvcluster.heartbeat.");
        }
    }

    public Config Config { get; }

    /// <summary>The user's file, if it changes any of Akka's own settings, which only Akka can check.</summary>
    public string? AkkaOverriddenIn { get; }

    public TimeSpan Heartbeat { get; }

    /// <summary>After this long a question with no answer is asked again, and a silent peer is not counted on.</summary>
    public TimeSpan RetryAfter => 3 * Heartbeat;

    /// <summary>A silent upload keeps its place for long enough to miss one retry.</summary>
    public TimeSpan UploadPatience => 2 * RetryAfter;

    public TimeSpan LeaseTimeout { get; }

    public TimeSpan BackupAfter { get; }

    public int MaxCrashes { get; }

    public TimeSpan ShardTime { get; }

    public TimeSpan CheckpointEvery { get; init; }

    public TimeSpan GiveUpAfter { get; init; }

    public TimeSpan StopGrace { get; init; }

    public TimeSpan CommitAfterMin { get; }

    public TimeSpan CommitAfterMax { get; }

    public long HeadBufferBytes { get; }

    public TimeSpan JournalPatience { get; }

    public string? Journal { get; }

    public string SharedFolder { get; }

    public static ClusterSettings Load(string? file) => file is null ? new() : new(HoconFile.ReadChecked(file), file);

    private static string Embedded(string name)
    {
        using var reader = new StreamReader(typeof(ClusterSettings).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private void RefuseUnknown(string prefix, Config given, Config defaults)
    {
        var known = defaults.AsEnumerable().Select(entry => entry.Key).ToList();
        var unknown = given.AsEnumerable().Select(entry => entry.Key).FirstOrDefault(key => !known.Contains(key));
        if (unknown is null) return;
        var choices = string.Join(", ", known.Select(key => prefix + key));
        throw new BadInputException($"{source}: there is no setting \"{prefix}{unknown}\". Use one of: {choices}.");
    }

    private TimeSpan Time(string key) => Read(key, "a time with its unit, such as 30s or 10m", Quantities.ParseTime);

    private T Read<T>(string key, string expected, Func<string, T?> parse) where T : struct
    {
        var text = Config.GetString($"lvcluster.{key}") ?? "";
        return parse(text) ?? throw new BadInputException($"{source}: lvcluster.{key} cannot be \"{text}\". Use {expected}.");
    }
}
