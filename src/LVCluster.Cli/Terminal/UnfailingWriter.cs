using System.Text;

namespace LVCluster.Cli;

/// <summary>Drops what a closed terminal or a full log cannot take, and goes on. There is nowhere left to report that.</summary>
internal sealed class UnfailingWriter(TextWriter target) : TextWriter
{
    public override Encoding Encoding => target.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    // In one piece, so that lines of processes that share a log do not mix.
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            target.Write(value);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last two are .NET's words for a closed descriptor and for a file that has reached `ulimit -f`.
        }
    }
}
