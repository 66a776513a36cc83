using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Hands the expressions of a `model { }` block to its <see cref="Vocabulary"/>, each with its place.</summary>
internal sealed class ExpressionReader(Vocabulary vocabulary, Problems problems)
{
    public Vocabulary Vocabulary => vocabulary;

    public static IReadOnlyList<HoconValue> ItemsOf(HoconValue value) => (value as HoconList)?.Items ?? [value];

    /// <summary>The named entries of an optional block.</summary>
    public static List<HoconField> EntriesOf(Block model, string key, string example, int most)
    {
        if (model.Optional(key) is not { } given) return [];
        var entries = Block.Of(given.Value, key, example).Others([]).ToList();
        return entries.Count <= most ? entries : throw given.Place.Refuse($"{key} has more entries than the limit of {most}. Use fewer.");
    }

    public IPlace At(Place place) => new Source(place, problems);

    public WrittenText TextOf(HoconValue value, string key)
    {
        var text = Scalars.Text(value, key, "To vary it, name a parameter here and give that the values.");
        return new WrittenText(text, At(value.Place), problem => value.Place.Refuse($"in {key} = {Spelling.Quote(text)}, {problem}"));
    }

    /// <returns>What gives it for good, once all names are known.</returns>
    public Func<Expression> Read(HoconValue value, string key, Role role)
    {
        var text = TextOf(value, key);
        var expression = vocabulary.Read(text, role);
        return () => vocabulary.Finished(expression, text.Refuse);
    }

    public sealed record Source(Place Place, Problems Problems) : IPlace
    {
        public Exception Refuse(string problem) => Place.Refuse(problem);

        public void Note(string note) => Problems.Note(Place, note);

        public void Try(Action read) => Problems.Try(read);

        public override string ToString() => Place.ToString();
    }
}
