namespace LVCluster.Analysis;

/// <summary>A paragraph for a paper, from a folder's sweep and what the folder holds of it.</summary>
/// <param name="Bibtex">An entry for each work that the paragraph cites.</param>
internal sealed record Methods(string Paragraph, string Bibtex)
{
    /// <summary>Those that it speaks of.</summary>
    public RunTally Runs { get; private init; }

    public static Methods Of(ResultFolder folder, Extent extent, RunIndex runs)
    {
        var (sweep, tally, cited) = (extent.Sweep, RunTally.Of(extent, runs), new Citations());
        var swept = new SweptValues(sweep.Grid);
        IEnumerable<string>[] topics =
        [
            RuleSentences.Of(sweep, swept, cited),
            new RunSentences(sweep, tally, swept, cited).All(),
            new IntervalSentences(sweep, folder, cited).All(),
            [VersionSentence(sweep, runs, cited)],
        ];
        return new Methods(string.Join(' ', topics.SelectMany(sentences => sentences)), cited.Bibtex) { Runs = tally };
    }

    private static string VersionSentence(Sweep sweep, RunIndex runs, Citations cited)
    {
        var (program, engine) = (cited.Program(), $"engine version {sweep.Model.EngineVersion}");
        return runs.MadeBy.All(version => version == Versions.Program)
            ? $"The runs and the analysis were made with {program} ({engine})."
            : $"The runs were made with LVCluster {Words.Listed(runs.MadeBy)} ({engine}), and the analysis with {program}.";
    }
}
