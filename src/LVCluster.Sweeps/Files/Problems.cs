namespace LVCluster.Sweeps;

/// <summary>Collects what is wrong with a file, so that one attempt reports several mistakes, and the notes that are no error.</summary>
internal sealed class Problems
{
    private const int MostReported = 20;

    private readonly List<string> messages = [];
    private bool isReported;

    public List<string> Notes { get; } = [];

    public void Note(Place place, string note) => Notes.Add($"{place}: {note}");

    public void Add(Place place, string problem) => Add(place.Refuse(problem));

    public void Try(Action read)
    {
        try
        {
            read();
        }
        catch (BadInputException problem) when (!isReported)
        {
            Add(problem);
        }
    }

    public void ThrowIfAny()
    {
        isReported = messages.Count > 0;
        if (isReported) throw new BadInputException(string.Join('\n', messages.Distinct()));
    }

    private void Add(BadInputException problem)
    {
        messages.Add(problem.Message);
        if (messages.Count == MostReported) ThrowIfAny();
    }
}
