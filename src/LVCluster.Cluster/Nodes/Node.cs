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
    public static ActorSystem Start(ClusterSettings settings, Security security, IPEndPoint address, string role, Config? journal = null)
    {
        if (address.Port != 0 || !address.Address.Equals(IPAddress.Loopback)) DemandFree(address);
        var config = ConfigurationFactory.ParseString($$"""
            akka.cluster.roles = [{{role}}]
            akka.remote.dot-netty.tcp { hostname = "{{address.Address}}", port = {{address.Port}}, enable-ssl = {{(security.Tls is null ? "off" : "on")}} }
            """).WithFallback(settings.Config);
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(journal is null ? config : config.WithFallback(journal)));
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

    public static ActorPath CoordinatorAt(IPEndPoint head, Security security) => ActorPath.Parse($"{security.Scheme}://{SystemName}@{head}/user/{CoordinatorName}");

    /// <summary>Akka would report a failed bind only after a time-out, and without the cause.</summary>
    public static void DemandFree(IPEndPoint address)
    {
        try
        {
            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(address);
        }
        catch (SocketException failure)
        {
            throw new BadInputException($"--listen: cannot listen on {address}: {failure.Message}. Use an address of this machine and a port that is free.");
        }
    }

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
            throw new BadInputException($"{file}: Akka cannot start with these settings: {cause.Message} Correct or remove the line under akka that this concerns.");
        }
    }
}
