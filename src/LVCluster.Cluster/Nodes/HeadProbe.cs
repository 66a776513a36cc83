using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using LVCluster.Models;

namespace LVCluster.Cluster;

/// <summary>What a TLS handshake shows of whoever listens at a head's address. Akka never says why one of its own has failed.</summary>
/// <param name="Certificate">Null if it does not speak TLS.</param>
/// <param name="HangsUp">Whether it closed the connection on seeing the worker's certificate.</param>
internal sealed record HeadProbe(IPEndPoint Endpoint, X509Certificate2? Certificate, bool HangsUp)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30), TimeToHangUp = TimeSpan.FromSeconds(1);

    /// <summary>Why a worker with this security cannot join there; null if it can.</summary>
    public string? ObjectionTo(Security security)
    {
        var secret = Certificate is null ? null : FolderSecret.PlaceOf(Certificate);
        return (Certificate, security.Tls) switch
        {
            (null, null) when security.IsInsecure => null,
            (null, _) => $"What listens at {Endpoint} does not speak TLS. If it is a head with --insecure, give that option here too, and no --tls.",
            (_, null) when secret is null => $"The head at {Endpoint} has --tls. Give that option here too, with a copy of its folder.",
            (_, null) when security.IsInsecure => $"The head at {Endpoint} admits only its owner's workers. Leave out --insecure.",
            (_, null) => $"The head at {Endpoint} admits only workers that can read its secret, {Spelling.Show(secret, 500)}, as its owner's on that machine can. "
                + "Elsewhere, give a copy of that folder with --tls.",
            ({ } head, { } own) when own.Objection(head) is { } objection =>
                $"The certificate of the head at {Endpoint} {objection} Use --tls with the same certificates on both sides{(secret is null ? "" : ", or on neither")}.",
            _ => HangsUp ? $"The head at {Endpoint} refuses this worker's certificate. Its {Certificates.AuthorityFile} needs {security.Tls!.Node.Issuer}." : null,
        };
    }

    /// <param name="own">Shown only to a head that they trust.</param>
    /// <param name="awaitsHangUp">Whether to spend a moment on <see cref="HangsUp"/>.</param>
    /// <returns>Null if nobody answers.</returns>
    public static async Task<HeadProbe?> AskAsync(IPEndPoint endpoint, Certificates? own, bool awaitsHangUp, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var client = new TcpClient(endpoint.AddressFamily);
        limit.CancelAfter(Patience);
        X509Certificate2? shown = null;
        try
        {
            await client.ConnectAsync(endpoint, limit.Token).ConfigureAwait(false);
            using var tls = new SslStream(client.GetStream());
            var options = new SslClientAuthenticationOptions
            {
                TargetHost = HeadDialer.HeadName.Host,
                CertificateChainPolicy = new X509ChainPolicy { DisableCertificateDownloads = true, RevocationMode = X509RevocationMode.NoCheck },
                LocalCertificateSelectionCallback = (_, _, _, _, _) => own?.Node!,
                RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                    certificate is not null && (shown = X509CertificateLoader.LoadCertificate(certificate.GetRawCertData())) is var head && own?.Trusts(head) == true,
            };
            await tls.AuthenticateAsClientAsync(options, limit.Token).ConfigureAwait(false);
            if (!awaitsHangUp) return new HeadProbe(endpoint, shown, HangsUp: false);
            limit.CancelAfter(TimeToHangUp);
            return new HeadProbe(endpoint, shown, HangsUp: await tls.ReadAsync(new byte[1], limit.Token).ConfigureAwait(false) == 0);
        }
        catch (Exception refusal) when (refusal is AuthenticationException or IOException)
        {
            return new HeadProbe(endpoint, shown, HangsUp: true);
        }
        catch (Exception silence) when (silence is SocketException or OperationCanceledException)
        {
            return shown is null ? null : new HeadProbe(endpoint, shown, HangsUp: false);
        }
    }
}
