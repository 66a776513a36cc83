namespace LVCluster.Models;

/// <summary>A model driven with a period, so that it can offer `strobe`.</summary>
internal interface IPeriodicModel
{
    /// <summary>In steps; zero where this point is not driven.</summary>
    double PeriodOf(ParameterSet point);

    /// <summary>Whether all periods of a run have the same seasons.</summary>
    bool HasEqualPeriods(ParameterSet point) => true;
}
