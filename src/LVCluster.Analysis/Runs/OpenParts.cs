namespace LVCluster.Analysis;

/// <summary>The parts of one table, held open so that they stay readable while a running head replaces them.</summary>
internal sealed class OpenParts : IDisposable
{
    private const int Attempts = 5;

    private readonly List<ParquetInput> inputs = [];

    public OpenParts(ResultFolder folder, string directory)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                foreach (var part in new Inventory(folder, directory).Parts) inputs.Add(new ParquetInput(folder[part.Path]));
                return;
            }
            catch (FileNotFoundException) when (attempt < Attempts)
            {
                Dispose();
            }
        }
    }

    public IReadOnlyList<ParquetInput> Inputs => inputs;

    public void Dispose()
    {
        foreach (var input in inputs) input.Dispose();
        inputs.Clear();
    }
}
