using System.Net;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// How a node guards its connections: mutual TLS, or nothing by the user's choice. With neither it keeps to the loopback
/// address, where a head that takes workers uses its <see cref="FolderSecret"/>.
/// </summary>
internal sealed record Security(Certificates? Tls = null, bool IsInsecure = false)
{
    public static Security LoopbackOnly { get; } = new();

    public string Scheme => Tls is null ? "akka.tcp" : "akka.ssl.tcp";

    public bool AllowsNetwork => Tls is not null || IsInsecure;

    public bool Allows(IPEndPoint endpoint) => AllowsNetwork || NodeAddress.IsLoopback(endpoint);

    public static Security Of(string? tlsDirectory, bool insecure) => (tlsDirectory, insecure) switch
    {
        (not null, true) => throw new BadInputException("--tls and --insecure contradict each other. Give one of them."),
        (not null, _) => new(Certificates.Load(tlsDirectory)),
        _ => new(IsInsecure: insecure),
    };

    /// <summary>Refuses an unguarded address that is not known to be on this machine.</summary>
    public void Require(NodeAddress address, string option)
    {
        if (AllowsNetwork || (address.Resolve() is { } resolved && Allows(resolved))) return;
        throw new BadInputException(
            $"{option} {address} is not a loopback address, so anyone on that network could join and write results. "
            + "Add --tls DIR (make DIR with `lvcluster certs DIR`), or --insecure if you trust the network.");
    }
}
