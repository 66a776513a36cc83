using System.Globalization;
using System.Net;
using System.Net.Sockets;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>HOST:PORT as the user typed it. Akka compares addresses as text, so nodes always speak of the resolved one.</summary>
internal sealed record NodeAddress(string Host, int Port)
{
    public static NodeAddress FreeLoopbackPort { get; } = new("127.0.0.1", 0);

    /// <param name="option">The option's name, for messages.</param>
    public static NodeAddress Parse(string text, string option)
    {
        var colon = text.LastIndexOf(':');
        var host = colon < 0 ? "" : text[..colon].Trim();
        if (Uri.CheckHostName(host) == UriHostNameType.Unknown || (host.Contains(':') && !host.StartsWith('['))
            || !ushort.TryParse(text.AsSpan(colon + 1), CultureInfo.InvariantCulture, out var port))
        {
            throw new BadInputException($"{option}: \"{text}\" is not an address. Write HOST:PORT, such as node01:7400.");
        }
        if (IPAddress.TryParse(host, out var address) && (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)))
            throw new BadInputException($"{option}: other nodes cannot reach {host}. Give the name or address by which they know this machine.");
        return new NodeAddress(host, port);
    }

    /// <returns>Null while the name is unknown, as a container's is before it starts.</returns>
    public IPEndPoint? Resolve()
    {
        try
        {
            var addresses = IPAddress.TryParse(Host, out var literal) ? [literal] : Dns.GetHostAddresses(Host);
            var best = addresses.OrderBy(address => address.AddressFamily != AddressFamily.InterNetwork).ThenBy(address => address.ToString(), StringComparer.Ordinal).FirstOrDefault();
            return best is null ? null : new IPEndPoint(best, Port);
        }
        catch (SocketException)
        {
            return null;
        }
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
}
