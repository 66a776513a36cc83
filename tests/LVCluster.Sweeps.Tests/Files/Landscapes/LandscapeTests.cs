using System.Text;
using LVCluster.Models;

namespace LVCluster.Sweeps.Tests.Files.Landscapes;

/// <summary>Reads files as line 3 of a sweep file would, and keeps the notes of the last.</summary>
public abstract class LandscapeTests : IDisposable
{
    private protected static readonly Place Place = new("sweep.conf", 3);

    private protected Folder Folder { get; } = new();

    private protected List<string> Notes { get; } = [];

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected Raster Grid(string text) => Grid(Encoding.UTF8.GetBytes(text));

    private protected Raster Grid(byte[] bytes) => RasterFile.Read(Save(bytes), Place, Notes.Add);

    private protected NetworkGeometry Network(string text) => Network(Encoding.UTF8.GetBytes(text));

    private protected NetworkGeometry Network(byte[] bytes) => NetworkFile.Read(Save(bytes), Place, Notes.Add);

    private protected void AssertNoted(string remark)
    {
        if (remark == "") Assert.Empty(Notes);
        else Assert.Contains(Notes, note => note.StartsWith($"sweep.conf:3: {Folder.PathOf("data")}", StringComparison.Ordinal) && note.Contains(remark));
    }

    /// <param name="line">0 for the file as a whole.</param>
    private protected void AssertRefused(Func<object> read, int line, string cause)
    {
        var message = Assert.Throws<BadInputException>(read).Message;
        Assert.Contains(cause, message);
        Assert.StartsWith($"sweep.conf:3: {new Place(Folder.PathOf("data"), line)}: ", message);
    }

    private string Save(byte[] bytes)
    {
        Notes.Clear();
        File.Delete(Folder.PathOf("data"));
        return Folder.Write("data", bytes);
    }
}
