using LVCluster.Sweeps;
using Npgsql;

namespace LVCluster.Cluster.Tests;

public sealed class PostgresSettingsTests
{
    /// <summary>Any file that exists.</summary>
    private static readonly string Roots = typeof(PostgresSettingsTests).Assembly.Location;

    [Theory]
    [InlineData("postgres://u:p%40%2F@db:6000/my%20db", "", "Username=u;Password=p@/;Host=db;Port=6000;Database=my db")]
    [InlineData("host=db user = u password='a b\\'c'", "", "Host=db;Username=u;Database=u;Password=a b'c")]
    [InlineData("postgresql://db?connect_timeout=7&application_name=a&fallback_application_name=b&channel_binding=require", "", "Timeout=7;ApplicationName=a;ChannelBinding=Require")]
    [InlineData("postgresql://[fd00::1]:6000?sslmode=verify-full&sslrootcert=ROOTS&sslcert=b&sslkey=c", "", "Host=fd00::1;Port=6000;SslMode=VerifyFull;RootCertificate=ROOTS;SslKey=c")]
    [InlineData("postgresql://db?sslmode=require", "", "SslMode=Require")]
    [InlineData("postgresql://db?ssl=true", "PGSSLROOTCERT=ROOTS", "SslMode=VerifyCA;RootCertificate=ROOTS")]
    [InlineData("Host=db;SSL Mode=Require;Root Certificate=ROOTS", "", "SslMode=VerifyCA")]
    [InlineData("postgresql://db?sslrootcert=system", "", "SslMode=VerifyFull")]
    [InlineData("postgresql:///d?host=/run/postgresql&sslmode=require&options=-c%20search_path%3Ds", "", "Host=/run/postgresql;SslMode=Disable;Options=-c search_path=s")]
    [InlineData("postgresql://", "PGHOST=db PGPORT=7 PGUSER=u PGDATABASE=d PGSSLMODE=require PGPASSWORD=p", "Host=db;Port=7;Username=u;Database=d;SslMode=Require;Password=p")]
    [InlineData("postgresql://other:8/e", "PGHOST=db PGPORT=7 PGDATABASE=d", "Host=other;Port=8;Database=e")]
    [InlineData("postgresql://a,b:2/d?target_session_attrs=read-write", "", "Host=a:5432,b:2;TargetSessionAttributes=read-write")]
    [InlineData("postgresql:///d?host=a,b&port=3", "", "Host=a:3,b:3")]
    [InlineData("postgresql://db?keepalives_idle=9&require_auth=scram-sha-256", "", "TcpKeepAlive=true;TcpKeepAliveTime=9;RequireAuth=ScramSHA256")]
    public void A_connection_means_what_it_does_to_psql(string text, string variables, string meaning)
    {
        var (meant, read) = (new NpgsqlConnectionStringBuilder(meaning.Replace("ROOTS", Roots)), Parse(text, variables));
        Assert.All(meant.Keys, key => Assert.Equal(meant[key], read[key]));
    }

    [Fact]
    public void No_host_is_the_Unix_socket() => Assert.Matches(OperatingSystem.IsWindows() ? "localhost" : "^/", Parse("postgresql:///db", "").Host);

    [Theory]
    [InlineData("postgresql://u:hunter2@db/d?conect_timeout=5", "", "the parameter conect_timeout")]
    [InlineData("postgresql://u:hunter2@db/d?channel_binding=hunter2", "", "the parameter channel_binding")]
    [InlineData("postgresql://u:hunter2@db/d?tcp_user_timeout=5", "", "the parameter tcp_user_timeout")]
    [InlineData("postgresql://u:hunter2@db/d?hostaddr=127.0.0.1", "", "the parameter hostaddr")]
    [InlineData("postgresql://u:hunter2@db/d?target_session_attrs=standby", "", "the parameter target_session_attrs")]
    [InlineData("postgresql://u:hunter2@db/d?sslmode=verify-ca", "", "root.crt, which is missing")]
    [InlineData("postgresql://u:hunter2@db/d?sslmode=require&sslrootcert=nonesuch", "", "nonesuch, which is missing")]
    [InlineData("postgresql://u:hunter2@db/d?sslrootcert=system&sslmode=require", "", "only with sslmode=verify-full")]
    [InlineData("postgresql://u:hunter2@db/d", "PGSERVICE=s", "the variable PGSERVICE")]
    [InlineData("postgresql://u:hunter2@db/d", "PGSSLCRL=s", "the variable PGSSLCRL")]
    [InlineData("postgresql://u:x@hunter2@db/d", "", "not a PostgreSQL connection")]
    [InlineData("postgresql://u:hunter2/x@db/d", "", "not a PostgreSQL connection")]
    [InlineData("Host=db Password=hunter2", "", "not a PostgreSQL connection")]
    [InlineData("postgresql://u:hunter2@db:99999999999/d", "", "the parameter port")]
    public void What_cannot_have_that_meaning_is_refused_without_its_password(string text, string variables, string cause)
    {
        var message = Assert.Throws<BadInputException>(() => Parse(text, variables)).Message;
        Assert.Contains(cause, message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Theory]
    [InlineData("postgresql://u@db/d", false)]
    [InlineData("postgresql://u:p@db/d", true)]
    [InlineData("postgresql://db?sslpassword=p", true)]
    [InlineData("host=db password=p", true)]
    [InlineData("Host=db;PWD=p", true)]
    [InlineData("Host=db;Passfile=p", false)]
    public void A_password_is_found_in_every_form(string text, bool holdsOne) => Assert.Equal(holdsOne, PostgresSettings.HoldsPassword(text));

    private static NpgsqlConnectionStringBuilder Parse(string text, string variables)
    {
        var environment = $"HOME=/nonexistent {variables}".Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1].Replace("ROOTS", Roots));
        return PostgresSettings.Parse(text.Replace("ROOTS", Roots), name => environment.GetValueOrDefault(name));
    }
}
