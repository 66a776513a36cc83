using System.Runtime.Versioning;
using LVCluster.Cluster;

namespace LVCluster.Cli.Tests;

[UnsupportedOSPlatform("windows")]
public sealed class PostgresTests
{
    private const string OneRun = "model = exclusion, replicas = 1, steps = 5, parameters.size = 8";

    [SkippableFact]
    public void A_required_connection_with_an_authority_is_checked_against_it()
    {
        using var postgres = new TestPostgres();
        using var lab = new Lab(OneRun) { Environment = { ["PGPASSWORD"] = TestPostgres.Password } };
        Certificates.Create(lab["server"]);
        Certificates.Create(lab["foreign"]);
        postgres.UseTls(lab["server"]);
        var url = $"postgresql://sweeper@127.0.0.1:{postgres.Port}/postgres?sslmode=require&sslrootcert=";

        lab.Run("--journal", url + "foreign/ca.pem").Exits(2).Says("is not trusted");
        lab.Run("--journal", url + "server/ca.pem").Exits(0);
    }

    [SkippableFact]
    public void The_password_comes_from_a_file_and_the_server_from_the_environment_but_never_from_the_command_line()
    {
        using var postgres = new TestPostgres();
        using var lab = new Lab(OneRun) { Environment = { ["PGHOST"] = postgres.Sockets, ["PGPORT"] = $"{postgres.Port}", ["PGUSER"] = "sweeper" } };
        Assert.DoesNotContain("s3cr", lab.Run("--journal", postgres.Uri).Exits(2).Says("process list").Errors);

        lab.Environment["PGPASSFILE"] = lab["passwords"];
        lab.Write("passwords", $"*:*:postgres:sweeper:{TestPostgres.Password.Replace(@"\", @"\\", StringComparison.Ordinal)}\n");
        lab.Write("cluster.conf", "lvcluster.journal = \"postgresql:///postgres\"");
        lab.Run("--cluster-config", "cluster.conf").Exits(2).Says("chmod 600");
        File.SetUnixFileMode(lab["passwords"], Certificates.OwnerOnly);
        lab.Run("--cluster-config", "cluster.conf").Exits(0);
        Assert.NotEqual(0, postgres.JournalEvents());
    }

    [SkippableFact]
    public void A_second_user_works_where_the_rights_allow_it_and_is_told_at_once_where_not()
    {
        using var postgres = new TestPostgres();
        using var lab = new Lab(OneRun) { Environment = { ["LVCLUSTER_JOURNAL"] = postgres.Uri } };
        lab.Run().Exits(0);
        postgres.Query("CREATE ROLE guest LOGIN PASSWORD 'pw'; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
        lab.Environment["LVCLUSTER_JOURNAL"] = $"postgresql://guest:pw@127.0.0.1:{postgres.Port}/postgres";
        lab.Run("--set", "replicas=2").Exits(2).Says("GRANT");

        var events = postgres.JournalEvents();
        postgres.Query("GRANT CREATE ON SCHEMA public TO guest");
        lab.Run("--set", "replicas=2").Exits(0);
        Assert.Equal(events, postgres.JournalEvents());

        postgres.Query("GRANT SELECT, INSERT ON lvcluster_journal TO guest; GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO guest");
        lab.Run("--set", "replicas=3").Exits(0);
        Assert.NotEqual(events, postgres.JournalEvents());

        // A refusal that shows only once the journal is written.
        postgres.Query("ALTER TABLE lvcluster_journal ENABLE ROW LEVEL SECURITY");
        Assert.DoesNotContain("Trying again", lab.Run("--set", "replicas=4").Exits(1).Says("row-level security").Errors);
    }
}
