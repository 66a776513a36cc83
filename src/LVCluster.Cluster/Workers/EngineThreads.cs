using System.Collections.Concurrent;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>What carries out a worker's jobs: threads and a disk, or a simulation of them.</summary>
internal interface IEngines : IDisposable
{
    bool SeesFolder { get; }

    /// <summary>Whether the result folder says that the sweep is done.</summary>
    bool SeesSweepDone { get; }

    /// <summary>Of all checkpoints so far, into the folder or into memory.</summary>
    long WrittenBytes { get; }

    /// <param name="sharedFolder">See <see cref="ClusterSettings.SharedFolder"/>.</param>
    /// <param name="notify">Told which way the checkpoints will take.</param>
    void Serve(Welcome welcome, RunSettings settings, string sharedFolder, Action<string> notify);

    /// <param name="tell">May be called on any thread. The last event is never a checkpoint or a warning.</param>
    void Start(Job job, Action<JobEvent> tell);

    /// <inheritdoc cref="SharedFolder.TakeBack"/>
    Payload? TakeBack(CheckpointId id);

    /// <inheritdoc cref="CheckpointCopies.Release"/>
    void Release(Payload checkpoint, bool hasArrived);
}

/// <summary>Up to some threads, each started when it is first needed.</summary>
/// <param name="ownFolder">That of the head in this process, whose threads may write only while it holds the lease.</param>
internal sealed class EngineThreads(int mostThreads, ResultFolder? ownFolder = null) : IEngines
{
    private readonly BlockingCollection<(Job Job, Action<JobEvent> Tell)> ready = [];
    private readonly CancellationTokenSource closing = new();
    private readonly CheckpointCopies copies = new();
    private readonly WriteMeter meter = new();
    private volatile SharedFolder? folder;
    private TimeSpan checkpointEvery;
    private int threads, unfinished;

    public bool SeesFolder => folder?.IsSeen ?? false;

    public bool SeesSweepDone => folder?.IsMarkedDone ?? false;

    public long WrittenBytes => meter.Bytes;

    public void Serve(Welcome welcome, RunSettings settings, string sharedFolder, Action<string> notify)
    {
        var place = sharedFolder == ClusterSettings.NoFolder ? null
            : ownFolder ?? new ResultFolder(sharedFolder == ClusterSettings.SameFolder ? welcome.Folder : sharedFolder);
        (folder, checkpointEvery) = (new SharedFolder(welcome, settings, place, notify), welcome.CheckpointEvery);
    }

    public void Start(Job job, Action<JobEvent> tell)
    {
        if (Interlocked.Increment(ref unfinished) > threads && threads < mostThreads)
            new Thread(RunJobs) { IsBackground = true, Name = $"engine {threads++}" }.Start();
        ready.Add((job, tell));
    }

    public Payload? TakeBack(CheckpointId id) => folder!.TakeBack(id);

    public void Release(Payload checkpoint, bool hasArrived) => copies.Release(checkpoint, hasArrived);

    /// <summary>Lets the threads end after their current slice.</summary>
    public void Dispose()
    {
        closing.Cancel();
        ready.CompleteAdding();
    }

    private void RunJobs()
    {
        foreach (var (job, tell) in ready.GetConsumingEnumerable()) RunJob(job, tell);
    }

    private void RunJob(Job job, Action<JobEvent> tell)
    {
        JobEvent last;
        using (closing.Token.Register(() => job.Limit = 0))
        using (var execution = new JobExecution(job, () => folder!, copies, meter, tell))
        {
            last = execution.Run(checkpointEvery);
        }
        Interlocked.Decrement(ref unfinished);
        tell(last);
    }
}
