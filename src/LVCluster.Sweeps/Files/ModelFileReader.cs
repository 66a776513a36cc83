using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Reads the habitat and network files that a `model { }` block names, and puts each into its canonical form.</summary>
/// <param name="sent">On a worker, the files that came from the head. It reads no others.</param>
internal sealed partial class ModelFileReader(Problems problems, IReadOnlyList<ModelFile>? sent)
{
    private const int HashBytes = 16;

    public (ModelFile File, Raster Raster) RasterAt(HoconValue value) => Read(value, "file", RasterFile.Read, RasterFile.Write, RasterFile.Parse);

    public (ModelFile File, NetworkGeometry Nodes) NetworkAt(HoconValue value) => Read(value, "network", NetworkFile.Read, NetworkFile.Write, NetworkFile.Parse);

    private (ModelFile, T) Read<T>(HoconValue value, string key, Func<string, Place, Action<string>, T> read, Func<T, string> write, Func<string, T> parse)
    {
        var (name, place) = (Scalars.Text(value, key, "Name one file, in quotes."), value.Place);
        if (sent?.Single(file => file.Path == name) is { } received) return (received, parse(Encoding.UTF8.GetString(received.Bytes)));
        if (name.Length == 0 || name.Any(char.IsControl)) throw place.Refuse($"{Spelling.Quote(name)} is no file name. Write / between folders.");
        if (name.Contains("://") || name.Replace('\\', '/').StartsWith("//", StringComparison.Ordinal))
            throw place.Refuse($"{Spelling.Quote(name)} is no local file. Copy it next to this file, and give its name.");

        var folder = place.IsOverride ? "" : Path.GetDirectoryName(UserPath.WithHome(place.Source)) ?? "";
        var data = read(Path.Combine(folder, UserPath.WithHome(name)), place, problems.Notes.Add);
        var bytes = Encoding.UTF8.GetBytes(write(data));
        var file = new ModelFile($"{ModelFile.Folder}/{Convert.ToHexStringLower(SHA256.HashData(bytes), 0, HashBytes)}.csv", bytes);
        if (!KeptCopy.IsMatch(name) || name.EndsWith(file.Path, StringComparison.Ordinal)) return (file, data);
        throw place.Refuse($"{name} is a result folder's copy of a file, and no longer has the values that it was kept with. "
            + "Run the first sweep file into the folder again to restore it. To use changed values, give the file another name.");
    }

    [GeneratedRegex($@"(?:\A|/){ModelFile.Folder}/[0-9a-f]{{32}}\.csv\z")]
    private static partial Regex KeptCopy { get; }
}
