namespace LVCluster.Analysis;

/// <summary>Ends the replay of a search at a round whose runs are not all stored, or that the budget cannot pay for.</summary>
internal sealed class SearchHalted(bool isBudgetSpent) : Exception
{
    public SearchEnding Ending => isBudgetSpent ? SearchEnding.BudgetSpent : SearchEnding.Unfinished;
}

/// <summary>What the search for one threshold may ask for.</summary>
internal sealed class Budget(double mostUpdates, double mostRuns)
{
    /// <summary>Sites times steps, or events, of all the runs asked for.</summary>
    public double Updates { get; private set; }

    public double Runs { get; private set; }

    /// <summary>Whether a round was refused for its number of runs, not for its updates.</summary>
    public bool LacksRuns { get; private set; }

    public double UpdatesLeft => mostUpdates - Updates;

    public double RunsLeft => mostRuns - Runs;

    public double Used => Math.Max(Updates / mostUpdates, Runs / mostRuns);

    public bool Covers(double updates, double runs) => updates <= UpdatesLeft && runs <= RunsLeft;

    /// <exception cref="SearchHalted">It is not covered.</exception>
    public void Spend(double updates, double runs)
    {
        if (!Covers(updates, runs))
        {
            LacksRuns = updates <= UpdatesLeft;
            throw new SearchHalted(isBudgetSpent: true);
        }

        (Updates, Runs) = (Updates + updates, Runs + runs);
    }

    /// <summary>For runs that have proved dearer than was paid for.</summary>
    public void Charge(double updates) => Updates += updates;
}
