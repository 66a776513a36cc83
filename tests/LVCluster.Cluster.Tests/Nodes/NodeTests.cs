using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

public sealed class NodeTests
{
    [Theory]
    [InlineData("", 64, 100_000)]
    [InlineData("SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=16 SLURM_MEM_PER_CPU=1000", 4, 4000)]
    [InlineData("SLURM_CPUS_ON_NODE=16 SLURM_MEM_PER_NODE=8000", 16, 8000)]
    [InlineData("SLURM_CPUS_ON_NODE=128 SLURM_MEM_PER_NODE=0", 64, 100_000)]
    [InlineData("SLURM_CPUS_PER_TASK=4 SLURM_MEM_PER_NODE=32000 SLURM_STEP_TASKS_PER_NODE=4(x2),1 SLURM_NODEID=1", 4, 8000)]
    [InlineData("SLURM_CPUS_ON_NODE=16 SLURM_MEM_PER_NODE=32000 SLURM_STEP_TASKS_PER_NODE=4(x2),2 SLURM_NODEID=2", 8, 16_000)]
    [InlineData("SLURM_CPUS_PER_TASK=4 SLURM_STEP_TASKS_PER_NODE=10 SLURM_NODEID=0", 4, 10_000)]
    public void Defaults_stay_within_the_allocation(string variables, int threads, long mebibytes)
    {
        var pairs = variables.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        var environment = pairs.ToDictionary(pair => pair[0], pair => pair[1]);
        var allocation = Allocation.Of(64, 100_000L << 20, name => environment.GetValueOrDefault(name));
        Assert.Equal(threads, allocation.Threads);
        Assert.InRange(allocation.MemoryBytes >> 20, mebibytes * 8 / 10, mebibytes * 9 / 10);
    }

    [Fact]
    public void A_certificate_is_trusted_only_under_its_own_authority()
    {
        var root = Directory.CreateTempSubdirectory("lvcluster").FullName;
        Certificates Make(string name)
        {
            Certificates.Create(Path.Combine(root, name));
            return Certificates.Load(Path.Combine(root, name));
        }

        var (ours, foreign) = (Make("ours"), Make("foreign"));
        Assert.Equal((true, false, false), (ours.Trusts(ours.Node), ours.Trusts(foreign.Node), ours.Trusts(null)));
        string Ours(string file) => Path.Combine(root, "ours", file);
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Ours(Certificates.KeyFile)));

        File.Copy(Path.Combine(root, "foreign", Certificates.AuthorityFile), Ours(Certificates.AuthorityFile), overwrite: true);
        Assert.Contains("was not signed by", Assert.Throws<BadInputException>(() => Certificates.Load(Path.Combine(root, "ours"))).Message);
        Directory.Delete(root, recursive: true);
    }

    [Theory]
    [InlineData("lvcluster.heartbeat = 5", "with its unit")]
    [InlineData("lvcluster.lease-timeout = 1s", "three heartbeats")]
    [InlineData("lvclutser.heartbeat = 5s", "no setting \"lvclutser\"")]
    public void Bad_settings_are_refused_with_their_file(string text, string remedy) =>
        Assert.Matches($"^site.conf: .*{remedy}", Assert.Throws<BadInputException>(() => new ClusterSettings(text, "site.conf")).Message);

    [Fact]
    public void A_setting_that_Akka_refuses_is_blamed_on_its_file()
    {
        var settings = new ClusterSettings("akka.remote.dot-netty.tcp.maximum-frame-size = banana", "site.conf");
        var address = new NodeAddress("127.0.0.1", 0).Resolve();
        var refusal = Assert.Throws<BadInputException>(() => Node.Start(settings, Security.LoopbackOnly, address, "head"));
        Assert.Matches("^site.conf: Akka cannot start", refusal.Message);
    }

    [Theory]
    [InlineData("127.0.0.1:7400", "127.0.0.1:7400")]
    [InlineData("[::1]:7400", "[::1]:7400")]
    [InlineData("localhost:1", "127.0.0.1:1")]
    public void Addresses_resolve_to_one_spelling(string text, string resolved) =>
        Assert.Equal(resolved, NodeAddress.Parse(text, "--join").Resolve().ToString());
}
