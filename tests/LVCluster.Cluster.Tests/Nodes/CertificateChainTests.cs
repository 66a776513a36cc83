using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace LVCluster.Cluster.Tests;

public sealed class CertificateChainTests
{
    private static readonly X509Certificate2 Root = Make("root", null), Middle = Make("middle", Root), Node = Make("node", Middle, isAuthority: false);

    public static TheoryData<string, string, string> Layouts { get; } = new()
    {
        { "root middle", "", null },
        { "middle root", "", null },
        { "root", "middle", null },
        { "middle", "", null },
        { "root", "", "but by CN=middle. If that is an intermediate" },
        { "", "middle root", "was not signed by an authority" },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_certificate_may_lead_to_its_authority_through_another(string inAuthorityFile, string inNodeFile, string objection)
    {
        var found = new Certificates(Named(inAuthorityFile), Named(inNodeFile), Node).Objection(Node);
        if (objection is null) Assert.Null(found);
        else Assert.Contains(objection, found);
    }

    [Theory]
    [InlineData("root middle")]
    [InlineData("middle")]
    public void What_only_claims_that_descent_is_refused(string authorities)
    {
        var ours = new Certificates(Named(authorities), [Node], Node);
        Assert.False(ours.Trusts(Make("node", Make("middle", null), isAuthority: false)));
        Assert.False(ours.Trusts(Make("other", Node, isAuthority: false)));
        Assert.Contains("is valid only from", ours.Objection(Make("node", Middle, isAuthority: false, daysLeft: -1)));
    }

    private static X509Certificate2Collection Named(string names) =>
        [.. names.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(name => name == "root" ? Root : Middle)];

    private static X509Certificate2 Make(string name, X509Certificate2 issuer, bool isAuthority = true, int daysLeft = 10)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));
        var signer = X509SignatureGenerator.CreateForECDsa(issuer?.GetECDsaPrivateKey() ?? key);
        var now = DateTimeOffset.UtcNow;
        return request.Create(issuer?.SubjectName ?? request.SubjectName, signer, now.AddDays(-5), now.AddDays(daysLeft), [1]).CopyWithPrivateKey(key);
    }
}
