using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Authorities and a node certificate, as PEM files. A peer is trusted exactly if its own leads back to one of those authorities.</summary>
/// <param name="Intermediates">Those that follow the node's own in its file. They link others to an authority, and are none themselves.</param>
internal sealed record Certificates(X509Certificate2Collection Authorities, X509Certificate2Collection Intermediates, X509Certificate2 Node)
{
    public const string AuthorityFile = "ca.pem", NodeFile = "node.pem", KeyFile = "node.key";
    public const int ValidYears = 5;
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1", ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    public static IReadOnlyList<string> Files { get; } = [AuthorityFile, NodeFile, KeyFile];

    /// <summary>The authority's key is thrown away, so nobody can ever add a certificate to it.</summary>
    public static void Create(string directory)
    {
        if (Files.Select(file => Path.Combine(directory, file)).FirstOrDefault(File.Exists) is { } existing)
            throw new BadInputException($"{existing} exists, and nodes may be using it. Choose a new folder, or delete this one first.");
        Directory.CreateDirectory(directory);
        Write(file => Path.Combine(directory, file), extension: null);
    }

    /// <param name="pathOf">Where each of the <see cref="Files"/> is to be made.</param>
    /// <param name="extension">More for the node's certificate to say.</param>
    public static void Write(Func<string, string> pathOf, X509Extension? extension)
    {
        var (from, to) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddYears(ValidYears));
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), nodeKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var authorityRequest = new CertificateRequest($"CN=LVCluster authority {Guid.NewGuid():N}", authorityKey, HashAlgorithmName.SHA256);
        authorityRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        authorityRequest.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using var authority = authorityRequest.CreateSelfSigned(from, to);

        var nodeRequest = new CertificateRequest("CN=LVCluster node", nodeKey, HashAlgorithmName.SHA256);
        nodeRequest.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        nodeRequest.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        OidCollection usages = [new Oid(ServerAuthentication), new Oid(ClientAuthentication)];
        nodeRequest.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(usages, critical: false));
        if (extension is not null) nodeRequest.CertificateExtensions.Add(extension);
        byte[] positiveSerial = [1, .. RandomNumberGenerator.GetBytes(15)];
        using var node = nodeRequest.Create(authority, from, to, positiveSerial);

        var ownerOnly = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows()) ownerOnly.UnixCreateMode = OwnerOnly;
        using (var key = new FileStream(pathOf(KeyFile), ownerOnly))
            key.Write(Encoding.ASCII.GetBytes(nodeKey.ExportPkcs8PrivateKeyPem() + "\n"));
        File.WriteAllText(pathOf(NodeFile), node.ExportCertificatePem() + "\n");
        File.WriteAllText(pathOf(AuthorityFile), authority.ExportCertificatePem() + "\n");
    }

    public static Certificates Load(string directory)
    {
        const string Remedy = "Make a folder with `lvcluster certs DIR` and copy it whole to every node.";
        if (Files.FirstOrDefault(file => !File.Exists(Path.Combine(directory, file))) is { } missing)
            throw new BadInputException($"--tls: {Path.Combine(directory, missing)} is missing. {Remedy}");
        try
        {
            using var ephemeral = X509Certificate2.CreateFromPemFile(Path.Combine(directory, NodeFile), Path.Combine(directory, KeyFile));
            // Windows cannot use a key that came straight from PEM for TLS.
            var node = X509CertificateLoader.LoadPkcs12(ephemeral.Export(X509ContentType.Pkcs12), null);
            var loaded = new Certificates(All(AuthorityFile), All(NodeFile), node);
            if (loaded.Objection(node) is not { } objection) return loaded;
            throw new BadInputException($"--tls: {NodeFile} in {directory} {objection} {Remedy}");
        }
        catch (Exception unreadable) when (unreadable is CryptographicException or ArgumentException or UnauthorizedAccessException)
        {
            throw new BadInputException($"--tls: the files in {directory} cannot be used: {unreadable.Message} {Remedy}");
        }

        X509Certificate2Collection All(string file)
        {
            X509Certificate2Collection all = [];
            all.ImportFromPemFile(Path.Combine(directory, file));
            return all;
        }
    }

    public bool Trusts(X509Certificate2? peer) => peer is not null && Objection(peer) is null;

    /// <summary>What is wrong with a certificate, as the rest of a sentence about it; null if nothing is.</summary>
    public string? Objection(X509Certificate2 peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(Authorities);
        chain.ChainPolicy.ExtraStore.AddRange(Intermediates);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        if (chain.Build(peer)) return null;

        var links = chain.ChainElements.Select(link => link.Certificate).ToList();
        if (!links.Exists(link => Authorities.Any(authority => authority.RawDataMemory.Span.SequenceEqual(link.RawDataMemory.Span))))
        {
            return $"was not signed by an authority in {AuthorityFile}, but by {Spelling.Show(links[^1].Issuer, 100)}. "
                + $"If that is an intermediate authority of yours, add its certificate to {AuthorityFile}.";
        }
        if (links.Find(link => link.NotAfter < DateTime.Now || link.NotBefore > DateTime.Now) is { } dated)
            return $"is valid only from {dated.NotBefore:yyyy-MM-dd} to {dated.NotAfter:yyyy-MM-dd}. If today is within that, check this machine's clock.";

        // An authority that is trusted need not be a root.
        var faults = chain.ChainStatus.Where(fault => fault.Status is not (X509ChainStatusFlags.PartialChain or X509ChainStatusFlags.UntrustedRoot)).ToList();
        return faults.Count == 0 ? null : $"is not valid: {faults[0].StatusInformation.Trim().TrimEnd('.')}.";
    }
}
