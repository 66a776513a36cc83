using Akka.Actor;

namespace LVCluster.Cluster;

// The coordinator's connections to workers: whom it admits, and how the dispatcher's messages reach them.
internal sealed partial class Coordinator : IHeadEnvironment
{
    /// <summary>How long Akka keeps a silent connection. A lost worker is downed no sooner, so that it can still be told of the end.</summary>
    private static readonly TimeSpan ConnectionLife = TimeSpan.FromMinutes(2);

    /// <summary>For a worker to start an actor system and connect.</summary>
    private static readonly TimeSpan WorkerStartUp = TimeSpan.FromSeconds(3);

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Guid, IActorRef> contacts = [];
    private readonly Dictionary<Guid, (IActorRef Contact, TimeSpan Since)> lost = [];
    private readonly Dictionary<Guid, (Hello Hello, IActorRef Sender)> early = [];
    private readonly HashSet<Guid> refused = [];
    private TimeSpan? unknownWorkerSeenAt;

    void IHeadEnvironment.Send(Guid worker, IWireMessage message) => contacts.GetValueOrDefault(worker)?.Tell(message);

    // A large file takes long to delete, and at a time limit there are thousands.
    void IHeadEnvironment.AskCheckpointDisk(object request)
    {
        var store = request is CheckpointDisk.Delete ? checkpointDeleter : checkpointStore;
        var replyTo = request is Fetch fetch ? contacts[fetch.Worker] : Self;
        store.Tell(request, replyTo);
    }

    void IHeadEnvironment.Disconnect(Guid worker, bool isLost)
    {
        contacts.Remove(worker, out var contact);
        if (isLost) lost[worker] = (contact!, clock.Now);
        else Down(contact!);
    }

    void IHeadEnvironment.Notify(string notice) => options.Notify(notice);

    private void ServeWorkers()
    {
        On<Hello>(hello =>
        {
            if (phase == Phase.Opening) early[hello.Worker] = (hello, Sender);
            else AnswerHello(hello, Sender);
        });
        On<IFromWorker>(message =>
        {
            var isLeaving = message is Heartbeat { IsLeaving: true };
            var isKnown = contacts.TryGetValue(message.Worker, out var contact) && contact.Equals(Sender);
            if (IsDone && !isLeaving) Sender.Tell(new SweepDone());
            else if (isKnown) dispatcher.Hear(message, clock.Now);
            else if (!isLeaving)
            {
                unknownWorkerSeenAt = clock.Now;
                Sender.Tell(new UnknownWorker());
            }
        });
        On<CheckpointDisk.Appended>(appended => dispatcher.Checkpoints.Hear(appended));
        On<CheckpointDisk.Found>(found => dispatcher.Checkpoints.Hear(found));
    }

    private void AnswerEarlyHellos()
    {
        foreach (var (hello, sender) in early.Values) AnswerHello(hello, sender);
        early.Clear();
    }

    private void AnswerHello(Hello hello, IActorRef sender)
    {
        var isLocal = sender.Path.Address.HasLocalScope;
        if (ReasonToRefuse(hello, isLocal) is { } reason)
        {
            if (refused.Add(hello.Worker)) options.Notify(reason);
            sender.Tell(new Refusal(reason));
            return;
        }
        // A worker that comes back has a new actor system, and its old one is still a member.
        var old = lost.Remove(hello.Worker, out var gone) ? gone.Contact : contacts.GetValueOrDefault(hello.Worker);
        contacts[hello.Worker] = sender;
        if (old is not null) Down(old);
        dispatcher.Join(hello, isLocal, welcome, clock.Now);
    }

    private string? ReasonToRefuse(Hello hello, bool isLocal)
    {
        var start = $"Worker {hello.Name} is refused:";
        if (!isLocal && options.Listen is null) return $"{start} this head was started without --listen.";
        if (hello.Protocol != Hello.CurrentProtocol)
            return $"{start} it speaks protocol {hello.Protocol} and the head {Hello.CurrentProtocol}. Install the same lvcluster on both.";
        return WorkerAbilities.Objection(hello.Models, options.Sweep.Settings) is { } objection ? $"{start} {objection}" : null;
    }

    private void DownLongLost()
    {
        foreach (var (worker, (contact, _)) in lost.Where(entry => clock.Now - entry.Value.Since > ConnectionLife).ToList())
        {
            lost.Remove(worker);
            Down(contact);
        }
    }

    private void Down(IActorRef contact)
    {
        var address = contact.Path.Address;
        if (address.HasGlobalScope && !contacts.Values.Any(other => other.Path.Address == address)) cluster.Down(address);
    }

    private void AnnounceDone()
    {
        foreach (var contact in contacts.Values.Concat(lost.Values.Select(entry => entry.Contact))) contact.Tell(new SweepDone());
    }

    /// <summary>A finished head waits for its workers to leave, a stalled one too, and a moment for those that are between heads.</summary>
    private bool WorkersHaveLeft()
    {
        if (!isComplete || options.Listen is null) return true;
        var now = clock.Now;
        var timeToNotice = 4 * config.Heartbeat;
        var timeToJoin = timeToNotice + WorkerStartUp;
        var longestWait = 5 * config.RetryAfter;

        var othersHadTime = now > timeToJoin || (dispatcher.CommittedRuns > 0 && now > timeToNotice);
        var isOneComingBack = lost.Count > 0 && now - unknownWorkerSeenAt < timeToJoin;
        var allHaveLeft = dispatcher.Assignments.Workers.Values.All(worker => worker.IsLocal) && !isOneComingBack;
        return othersHadTime && (allHaveLeft || stopping.IsCancellationRequested || now - phaseBegan > longestWait);
    }
}
