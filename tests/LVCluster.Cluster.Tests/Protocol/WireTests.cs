using System.Net;
using System.Runtime.Serialization;
using System.Text;
using Akka.Actor;
using Akka.Configuration;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

public sealed class WireTests : IDisposable
{
    private readonly ActorSystem node = Node.Start(new ClusterSettings(), Security.LoopbackOnly, new IPEndPoint(IPAddress.Loopback, 0), "head");

    public void Dispose() => node.Dispose();

    [Fact]
    public void Every_message_round_trips_within_a_frame()
    {
        var (worker, chunk) = (Guid.NewGuid(), Enumerable.Range(0, Payload.ChunkBytes).Select(index => (byte)index).ToArray());
        var (checkpoint, longestWarning) = (new CheckpointId(ulong.MaxValue, ulong.MaxValue), new string('λ', 620));
        var mostShards = Enumerable.Repeat(ulong.MaxValue, 2 * Allocation.MostThreads).ToList();
        IWireMessage[] messages =
        [
            new Hello(1, worker, "node/1", 2, 3, new Dictionary<string, string> { ["seasonal"] = "1" }),
            new FetchSettings(worker, 1), new SettingsChunk(1) { Data = chunk },
            new Welcome("sweep", 2, TimeSpan.FromSeconds(1.5), TimeSpan.FromHours(30), "/results", worker),
            new Refusal("no"), new UnknownWorker(), new HeartbeatRequest(), new SweepDone(), new Definition(worker, [1], 2),
            new Heartbeat(worker, 4, [.. mostShards.Select(shard => new ShardProgress(shard, 4000 + 1 / 3.0, 1e5f / 3))], 1, 2, IsLeaving: true)
            {
                Warnings = [longestWarning, longestWarning], Unusable = [new(checkpoint, longestWarning), new(checkpoint, longestWarning)],
            },
            new HeartbeatReply(
                4, IsPausing: true, [new([3], checkpoint), new([4], null)], [.. mostShards.Select(shard => new Cut(shard, 4096))], [5], 6),
            new Upload(worker, 1, 2, UploadKind.Checkpoint, checkpoint, 3, 4) { Data = chunk },
            new UploadReply(1, 2, UploadState.Complete, 3, 4),
            new Fetch(worker, checkpoint, 0), new Fetched(checkpoint, 2, 3) { Data = chunk },
            new PartsChanged([new Part("runs/a", 1, 2)], [new Part("runs/b", 3, 4)]),
        ];
        var declared = typeof(IWireMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IWireMessage)));
        Assert.Equal(declared.ToHashSet(), [.. messages.Select(message => message.GetType())]);
        foreach (var message in messages)
        {
            var serializer = Assert.IsType<WireSerializer>(node.Serialization.FindSerializerFor(message));
            var bytes = serializer.ToBinary(message);
            Assert.InRange(bytes.Length, 1, 120_000);
            var received = node.Serialization.Deserialize(bytes, serializer.Identifier, serializer.Manifest(message));
            Assert.Equal(bytes, serializer.ToBinary(received));
            if (received is CarriesBytes carrier) Assert.Equal(chunk, carrier.Data);
        }
        var wire = new WireSerializer((ExtendedActorSystem)node);
        Assert.Throws<SerializationException>(() => wire.FromBinary("{}"u8.ToArray(), typeof(Canary).AssemblyQualifiedName));
        Assert.Throws<SerializationException>(() => wire.FromBinary("{}"u8.ToArray(), "hello-1"));
    }

    [Fact]
    public async Task A_type_that_plain_Akka_would_build_for_a_sender_is_never_built()
    {
        var plain = ConfigurationFactory.ParseString("""
            akka { loglevel = OFF, stdout-loglevel = OFF, actor.provider = remote, remote.dot-netty.tcp { hostname = 127.0.0.1, port = 0 } }
            akka.actor.serializers.lvcluster = "LVCluster.Cluster.WireSerializer, LVCluster.Cluster"
            akka.actor.serialization-bindings { "LVCluster.Cluster.IWireMessage, LVCluster.Cluster" = lvcluster }
            """);
        using ActorSystem sender = ActorSystem.Create("sender", plain), unguarded = ActorSystem.Create("unguarded", plain);

        async Task<int> CanariesBuiltBy(ActorSystem receiver)
        {
            var echo = receiver.ActorOf(Props.Create(() => new Echo()));
            var path = echo.Path.ToStringWithAddress(((ExtendedActorSystem)receiver).Provider.DefaultAddress);
            var canary = new Canary();
            var before = Canary.Built;
            sender.ActorSelection(path).Tell(canary);
            // Messages keep their order, so the answer shows that the canary has come and the node lives.
            await sender.ActorSelection(path).Ask<HeartbeatRequest>(new HeartbeatRequest(), TimeSpan.FromMinutes(1));
            return Canary.Built - before;
        }

        Assert.Equal(1, await CanariesBuiltBy(unguarded));
        Assert.Equal(0, await CanariesBuiltBy(node));
    }

    public sealed class Canary
    {
        public Canary() => Built++;

        public static int Built { get; private set; }
    }

    private sealed class Echo : ReceiveActor
    {
        public Echo() => Receive<HeartbeatRequest>(request => Sender.Tell(request));
    }
}
