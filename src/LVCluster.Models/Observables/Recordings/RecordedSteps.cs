namespace LVCluster.Models;

/// <summary>The steps at which a recording looks at a run: those of `at` and the multiples of `every`, or with neither, the last.</summary>
internal readonly struct RecordedSteps(Run run, RecordingRequest request)
{
    public static readonly IntegerParameter Every =
        new("every", 0, "Record every so many steps from step 0, besides those of at; 0 for none") { Unit = "steps" };
    public static readonly FlagParameter Average = new("average", false, "Store only the mean over the chosen steps after discard");

    private readonly int every = request.Options[Every];

    /// <summary>An upper estimate.</summary>
    public long Count => Math.Max(1, request.At.Count + (every == 0 ? 0 : run.Steps / every + 1L));

    public bool Includes(int step) => From(step) == step;

    /// <summary>The first of them that is not before a step; beyond every run if there is none.</summary>
    public long From(int step)
    {
        if (every == 0 && request.At.Count == 0) return step <= run.Steps ? run.Steps : long.MaxValue;
        var low = 0;
        for (var high = request.At.Count; low < high;)
        {
            var middle = (low + high) / 2;
            if (request.At[middle] < step) low = middle + 1;
            else high = middle;
        }
        return Math.Min(low < request.At.Count ? request.At[low] : long.MaxValue, every > 0 ? MultipleFrom(step, every) : long.MaxValue);
    }

    /// <summary>How many of them lie from one step to another, before the last of the run.</summary>
    public long CountIn(int first, int last)
    {
        var period = every;
        return request.At.Count(step => step >= first && step <= last && (period == 0 || step % period != 0))
            + (period == 0 ? 0 : (MultipleFrom(last + 1, period) - MultipleFrom(first, period)) / period);
    }

    /// <summary>For a recording that needs many steps: with neither `at` nor `every`, the ends of some equal stretches from a step to the last.</summary>
    public static RecordedSteps OrEvenly(Run run, RecordingRequest request, int first, int stretches)
    {
        if (request.Options[Every] > 0 || request.At.Count > 0) return new(run, request);
        var steps = Enumerable.Range(0, stretches + 1).Select(stretch => first + (int)((long)(run.Steps - first) * stretch / stretches));
        return new(run, request with { At = [.. steps.Distinct()] });
    }

    /// <summary>Objects to <see cref="Average"/> with nothing to average.</summary>
    public static Objection? CheckAverage(Run run, RecordingRequest request) =>
        !request.Options[Average] || new RecordedSteps(run, request).From(run.Discard + 1) <= run.Steps
            ? null
            : new(Average.Name, $"{request.Recording} has no chosen step after discard to average. Choose later steps with at or every.");

    public static long MultipleFrom(long step, long every) => (step + every - 1) / every * every;
}
