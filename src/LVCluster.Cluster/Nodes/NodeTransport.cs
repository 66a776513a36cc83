using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace LVCluster.Cluster;

/// <summary>Akka's TCP transport, with the head's name handed to the <see cref="HeadDialer"/>. No other is dialled: a head answers on its worker's connection.</summary>
internal sealed class NodeTransport : Transport
{
    private const string TcpTransport = "Akka.Remote.Transport.DotNetty.TcpTransport, Akka.Remote";

    private readonly Transport tcp;
    private readonly HeadDialer? dialer;

    public NodeTransport(ActorSystem system, Config config)
    {
        tcp = (Transport)Activator.CreateInstance(Type.GetType(TcpTransport, throwOnError: true)!, system, config)!;
        dialer = system.Settings.Setup.Get<HeadDialer>().GetOrElse(null!);
        (System, Config, SchemeIdentifier, MaximumPayloadBytes) = (system, config, tcp.SchemeIdentifier, tcp.MaximumPayloadBytes);
    }

    public override Task<AssociationHandle> Associate(Address remoteAddress) => dialer is not null && remoteAddress.Host == HeadDialer.HeadName.Host
        ? dialer.DialAsync(real => tcp.Associate(remoteAddress.WithHost(real.Host).WithPort(real.Port)))
        : Task.FromException<AssociationHandle>(new InvalidAssociationException($"{remoteAddress} is not dialled."));

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() => tcp.Listen();

    public override bool IsResponsibleFor(Address remote) => tcp.IsResponsibleFor(remote);

    public override Task<bool> Shutdown() => tcp.Shutdown();
}
