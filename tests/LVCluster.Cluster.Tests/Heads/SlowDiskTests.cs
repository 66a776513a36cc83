using System.Net;
using Akka.Actor;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;
using LVCluster.TestModels;

namespace LVCluster.Cluster.Tests;

public sealed class SlowDiskTests
{
    [Fact]
    public async Task Workers_wait_while_the_disk_does_and_go_on_when_it_does()
    {
        // A run's series takes 32 kB, so the head's buffer holds 16 of the 400.
        var models = new ModelCatalog([new PacedModel()]);
        var sweep = SweepFile.Parse("model = paced, replicas = 400, steps = 2000, record = [series]", "sweep.conf", [], models);
        var settings = new ClusterSettings("lvcluster { head-buffer = 512KiB, heartbeat = 100ms }");
        var folder = new ResultFolder(Directory.CreateTempSubdirectory("lvcluster").FullName);
        Directory.CreateDirectory(folder.State(""));
        var shown = System.Threading.Channels.Channel.CreateUnbounded<SweepStatus>();
        var options = new HeadOptions(sweep, folder, settings, new Allocation(2, 1 << 30)) { Show = status => shown.Writer.TryWrite(status) };

        using var disk = new ManualResetEventSlim();
        using var journal = new StallingJournal(folder, disk);
        using var state = new WorkerState(options.Own, models, _ => { });
        using (var system = Node.Start(settings, Security.LoopbackOnly, new IPEndPoint(IPAddress.Loopback, 0), "head", journal.Config))
        {
            var outcome = new TaskCompletionSource<SweepStatus>(TaskCreationOptions.RunContinuationsAsynchronously);
            var coordinator = system.ActorOf(Props.Create(() => new Coordinator(options, journal, "id", outcome)));
            system.AddWorker(state, coordinator.Path, settings);

            var (progress, unchanged) = (0.0, 0);
            using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(2));
            while (unchanged < 15)
            {
                var status = await shown.Reader.ReadAsync(limit.Token);
                (progress, unchanged) = (status.Progress, status.Progress == progress && progress > 0 ? unchanged + 1 : 0);
            }
            disk.Set();
            Assert.InRange(progress * 400, 1, 40);
            Assert.Equal(400, (await outcome.Task.WaitAsync(limit.Token)).DoneRuns);
        }
        Directory.Delete(folder.Root, recursive: true);
    }

    /// <summary>The result store confirms its lock before every write, which makes that the place to hold it up.</summary>
    private sealed class StallingJournal(ResultFolder folder, ManualResetEventSlim disk) : Journal
    {
        public override string Description => "";

        protected override string Provider => "SQLite.MS";

        protected override string ConnectionString => $"Data Source={folder.State("journal.db")};Pooling=false";

        public override bool TryOpen(string folderId, Action<string> notify) => true;

        public override void ConfirmLock() => disk.Wait();

        public override void Dispose()
        {
        }
    }
}
