using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Starts the actor system of a head or a worker.</summary>
internal static class Node
{
    public const string SystemName = "lvcluster", CoordinatorName = "coordinator";

    public static string ProcessName { get; } = $"{Environment.MachineName}/{Environment.ProcessId}";

    /// <param name="journal">A head's settings for its journal.</param>
    /// <param name="knownAs">The node's address to others, if not the one that it binds. Port 0 stands for the bound port.</param>
    /// <param name="dialer">A worker's way to its head.</param>
    public static ActorSystem Start(
        ClusterSettings settings, Security security, IPEndPoint address, string role,
        Config? journal = null, NodeAddress? knownAs = null, HeadDialer? dialer = null)
    {
        if (address.Port != 0 || !address.Address.Equals(IPAddress.Loopback)) RequireFree(address);
        var config = ConfigurationFactory.ParseString($"akka.cluster.roles = [{role}]").WithFallback(settings.Config);
        var ssl = security.Tls is null ? "off" : "on";
        config = WithTcp(config, $"hostname = \"{address.Address}\", port = {address.Port}, enable-ssl = {ssl}");
        if (knownAs is not null) config = WithTcp(config, $"public-hostname = \"{knownAs.Host}\", public-port = {knownAs.Port}");
        config = WithTcp(config, $"transport-class = \"{typeof(NodeTransport).AssemblyQualifiedName}\"");
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(journal is null ? config : config.WithFallback(journal)));
        if (dialer is not null) setup = setup.And(dialer);
        if (security.Tls is { } tls)
        {
            setup = setup.And(new DotNettySslSetup(
                tls.Node, suppressValidation: false, requireMutualAuthentication: true, (certificate, _, _, _, _) => tls.Trusts(certificate)));
        }

        var system = Create(setup, settings);
        // A coordinated shutdown runs only once. Spending it on its last phase, which is switched off, leaves none
        // for the transport to start when an outbound TLS handshake fails.
        _ = CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.UnknownReason.Instance, CoordinatedShutdown.PhaseActorSystemTerminate);
        return system;
    }

    /// <summary>Akka tells nodes apart by their addresses, and containers on different hosts can have the same. Nobody dials this one.</summary>
    /// <param name="address">Kept in the name for Akka's log.</param>
    public static NodeAddress UniqueName(NodeAddress address) =>
        new($"w{Guid.NewGuid():N}.{string.Concat(address.Host.Where(char.IsAsciiLetterOrDigit).Take(60))}.invalid", address.Port);

    public static ActorPath CoordinatorPath(Security security) =>
        ActorPath.Parse($"{security.Scheme}://{SystemName}@{HeadDialer.HeadName}/user/{CoordinatorName}");

    /// <summary>Akka would report a failed bind only after a time-out, and without the cause.</summary>
    /// <returns>The address, with a free port in place of port 0.</returns>
    public static IPEndPoint RequireFree(IPEndPoint address)
    {
        try
        {
            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (address.AddressFamily == AddressFamily.InterNetworkV6) socket.DualMode = true;
            socket.Bind(address);
            return (IPEndPoint)socket.LocalEndPoint!;
        }
        catch (SocketException failure)
        {
            throw new BadInputException(
                $"--listen: cannot listen on {address}: {failure.Message}. Use an address of this machine and a port that is free.");
        }
    }

    private static Config WithTcp(Config config, string settings) =>
        ConfigurationFactory.ParseString($"akka.remote.dot-netty.tcp {{ {settings} }}").WithFallback(config);

    private static ActorSystem Create(ActorSystemSetup setup, ClusterSettings settings)
    {
        try
        {
            return ActorSystem.Create(SystemName, setup);
        }
        catch (Exception failure) when (settings.AkkaOverriddenIn is { } file)
        {
            var cause = failure;
            while (cause.InnerException is { } inner) cause = inner;
            throw new BadInputException(
                $"{file}: Akka cannot start with these settings: {cause.Message} Correct or remove the line under akka that this concerns.");
        }
    }
}
