using System.Security.Cryptography.X509Certificates;
using System.Text;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>
/// The certificates in `.state/tls`, which guard a head on the loopback address when the user gives none. Only their owner can read
/// the key. The head's certificate says where they are, so the owner's workers find them by themselves.
/// </summary>
internal static class FolderSecret
{
    private const string Directory = ".state/tls";

    /// <summary>Under the arc of identifiers that are made from a UUID, and need no registration.</summary>
    private const string PlaceExtension = "2.25.178429601744193315529823715632408116271";

    /// <summary>For the holder of the folder's lease. A secret that is still good is kept, so that workers need not look it up again.</summary>
    public static Certificates Ensure(ResultFolder folder)
    {
        var place = folder[Directory];
        if (TryLoad(place) is { } kept && PlaceOf(kept.Node) == place && kept.Node.NotAfter > DateTime.Now.AddYears(1)) return kept;

        var made = Certificates.Files.ToDictionary(file => file, _ => folder.NewTemporaryFile());
        Certificates.Write(file => made[file], new X509Extension(PlaceExtension, Encoding.UTF8.GetBytes(place), critical: false));
        foreach (var (file, temporary) in made) DurableFile.Publish(temporary, Path.Combine(place, file), sync: false);
        return TryLoad(place) ?? throw new BadInputException(
            $"--listen: the disk of {folder.Name} cannot keep a file from other users. Add --tls DIR, with a folder from `lvcluster certs` on one that can.");
    }

    /// <summary>Where the secret of the head with this certificate is; null if it is one that a user gave.</summary>
    public static string? PlaceOf(X509Certificate2 head) => head.Extensions[PlaceExtension] is { } place ? Encoding.UTF8.GetString(place.RawData) : null;

    /// <returns>Null if it cannot be read, or if others can read it too, as with one that a stranger has laid out.</returns>
    public static Certificates? TryLoad(string place)
    {
        try
        {
            var isPrivate = OperatingSystem.IsWindows() || (File.GetUnixFileMode(Path.Combine(place, Certificates.KeyFile)) & ~Certificates.OwnerOnly) == 0;
            return isPrivate ? Certificates.Load(place) : null;
        }
        catch (Exception unusable) when (unusable is BadInputException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
