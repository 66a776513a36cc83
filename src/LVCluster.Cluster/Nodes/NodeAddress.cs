using System.Globalization;
using System.Net;
using System.Net.Sockets;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>HOST:PORT as the user typed it, with an IPv6 address in brackets.</summary>
internal sealed record NodeAddress(string Host, int Port)
{
    /// <summary>Whether it is `0.0.0.0` or `[::]`.</summary>
    public bool IsWildcard => IPAddress.TryParse(Host, out var address) && IsEveryInterface(address);

    public bool IsName => !IPAddress.TryParse(Host, out _) && !IsCalled("localhost");

    private bool IsOwnName => IsName && (IsCalled(Dns.GetHostName()) || IsCalled(Environment.MachineName) || IsOwnFullName);

    /// <summary>A full name counts only where `/etc/hosts` maps it to loopback, since `node01.ib` may name one interface.</summary>
    private bool IsOwnFullName =>
        Host.StartsWith($"{Environment.MachineName}.", StringComparison.OrdinalIgnoreCase) && ResolveAll().All(IsLoopback);

    /// <param name="option">The option's name, for messages. Only `--listen` takes a wildcard.</param>
    public static NodeAddress Parse(string text, string option)
    {
        var colon = text.LastIndexOf(':');
        var host = colon < 0 ? "" : text[..colon].Trim();
        // Kubernetes writes a pod's IPv6 address without brackets.
        if (host.Contains(':') && !host.StartsWith('[')) host = $"[{host}]";
        var hasPort = ushort.TryParse(text.AsSpan(colon + 1), CultureInfo.InvariantCulture, out var port);
        if (!hasPort || Uri.CheckHostName(host) == UriHostNameType.Unknown)
            throw new BadInputException($"{option}: \"{text}\" is not an address. Write HOST:PORT, such as node01:7400.");
        var address = new NodeAddress(host, port);
        if (address.IsWildcard && option != "--listen")
            throw new BadInputException($"{option}: other nodes cannot reach {host}. Give the name or address by which they know the machine.");
        return address;
    }

    public static NodeAddress Of(IPEndPoint endpoint) =>
        new(endpoint.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{endpoint.Address}]" : $"{endpoint.Address}", endpoint.Port);

    public static bool IsEveryInterface(IPAddress address) => address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    public static bool IsLoopback(IPEndPoint endpoint) => IPAddress.IsLoopback(endpoint.Address);

    /// <returns>Null while the name is unknown, as a container's is before it starts.</returns>
    public IPEndPoint? Resolve() => ResolveAll().FirstOrDefault();

    /// <summary>Every address of the name, IPv4 first.</summary>
    public IEnumerable<IPEndPoint> ResolveAll()
    {
        try
        {
            var addresses = IPAddress.TryParse(Host, out var literal) ? [literal] : Dns.GetHostAddresses(Host);
            return addresses.Distinct().OrderBy(address => address.AddressFamily != AddressFamily.InterNetwork)
                .ThenBy(address => address.ToString(), StringComparer.Ordinal).Select(address => new IPEndPoint(address, Port));
        }
        catch (SocketException)
        {
            return [];
        }
    }

    /// <summary>What `--listen` binds. This machine's own name stands for all its interfaces, since others may know it by any.</summary>
    public IPEndPoint Binding(Security security)
    {
        if ((security.AllowsNetwork && IsOwnName) || (IsWildcard && Host.StartsWith('[')))
            return new IPEndPoint(Socket.OSSupportsIPv6 ? IPAddress.IPv6Any : IPAddress.Any, Port);
        var allowed = ResolveAll().Where(security.Allows).ToList();
        bool IsOfThisMachine(IPEndPoint endpoint) => endpoint.Address.Equals(Facing(endpoint)?.Address) || IsLoopback(endpoint);
        return allowed.Find(IsOfThisMachine) ?? allowed.FirstOrDefault()
            ?? throw new BadInputException($"--listen: the name {Host} is unknown. Use a name or address of this machine.");
    }

    /// <summary>A free port at the address from which this machine reaches a head. Nothing is sent.</summary>
    /// <returns>Null while there is no route.</returns>
    public static IPEndPoint? Facing(IPEndPoint head)
    {
        try
        {
            using var socket = new Socket(head.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            socket.Connect(head);
            return new IPEndPoint(((IPEndPoint)socket.LocalEndPoint!).Address, 0);
        }
        catch (SocketException)
        {
            return null;
        }
    }

    public override string ToString() => $"{Host}:{Port}";

    private bool IsCalled(string name) => Host.Equals(name, StringComparison.OrdinalIgnoreCase);
}
