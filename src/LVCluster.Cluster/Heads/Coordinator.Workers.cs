using Akka.Actor;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

// The coordinator's connections to workers: whom it admits, and how the dispatcher's messages reach them.
internal sealed partial class Coordinator : IHeadSurroundings
{
    /// <summary>How long Akka keeps a silent connection. A lost worker is downed no sooner, so that it can still be told of the end.</summary>
    private static readonly TimeSpan ConnectionLife = TimeSpan.FromMinutes(2);

    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Guid, IActorRef> contacts = [];
    private readonly Dictionary<Guid, (IActorRef Contact, TimeSpan Since)> lost = [];
    private readonly Dictionary<Guid, (Hello Hello, IActorRef Sender)> early = [];
    private readonly HashSet<Guid> refused = [];
    private TimeSpan? strangerSeenAt;

    private string Build => field ??= ModelBuild.Describe(options.Sweep.Model);

    void IHeadSurroundings.Send(Guid worker, IWireMessage message) => contacts.GetValueOrDefault(worker)?.Tell(message);

    // A large file takes long to delete, and at a time limit there are thousands.
    void IHeadSurroundings.AskCheckpointDisk(object request) =>
        (request is CheckpointDisk.Delete ? checkpointDeleter : checkpointKeeper).Tell(request, request is Fetch fetch ? contacts[fetch.Worker] : Self);

    void IHeadSurroundings.Part(Guid worker, bool isLost)
    {
        contacts.Remove(worker, out var contact);
        if (isLost) lost[worker] = (contact!, clock.Now);
        else Down(contact!);
    }

    void IHeadSurroundings.Notify(string notice) => options.Notify(notice);

    private void ServeWorkers()
    {
        On<Hello>(hello =>
        {
            if (phase == Phase.Opening) early[hello.Worker] = (hello, Sender);
            else Greet(hello, Sender);
        });
        On<IFromWorker>(message =>
        {
            var isLeaving = message is Report { IsLeaving: true };
            var isKnown = contacts.TryGetValue(message.Worker, out var contact) && contact.Equals(Sender);
            if (IsDone && !isLeaving) Sender.Tell(new SweepDone());
            else if (isKnown) dispatcher.Hear(message, clock.Now);
            else if (!isLeaving)
            {
                strangerSeenAt = clock.Now;
                Sender.Tell(new Stranger());
            }
        });
        On<CheckpointDisk.Appended>(appended => dispatcher.Checkpoints.Hear(appended));
        On<CheckpointDisk.Found>(found => dispatcher.Checkpoints.Hear(found));
    }

    private void GreetEarlyWorkers()
    {
        foreach (var (hello, sender) in early.Values) Greet(hello, sender);
        early.Clear();
    }

    private void Greet(Hello hello, IActorRef sender)
    {
        var isLocal = sender.Path.Address.HasLocalScope;
        if (ObjectionTo(hello, isLocal) is { } reason)
        {
            if (refused.Add(hello.Worker)) options.Notify(reason);
            sender.Tell(new Refusal(reason));
            return;
        }
        // A worker that comes back has a new actor system, and its old one is still a member.
        var old = lost.Remove(hello.Worker, out var gone) ? gone.Contact : contacts.GetValueOrDefault(hello.Worker);
        contacts[hello.Worker] = sender;
        if (old is not null) Down(old);
        dispatcher.Schedule.Join(hello, isLocal, clock.Now);
        sender.Tell(terms);
    }

    private string? ObjectionTo(Hello hello, bool isLocal)
    {
        var (model, start) = (options.Sweep.Model.Name, $"Worker {hello.Name} is refused:");
        if (!isLocal && options.Listen is null) return $"{start} this head was started without --listen.";
        if (hello.Protocol != Hello.CurrentProtocol) return $"{start} it speaks protocol {hello.Protocol} and the head {Hello.CurrentProtocol}. Install the same lvcluster on both.";
        if (!hello.Models.TryGetValue(model, out var build)) return $"{start} it has no model {model}. Give it the head's lvcluster and the same --plugin.";
        return build == Build ? null : $"{start} its {model} has {build}, and the head's has {Build}. Give it the head's lvcluster and the same --plugin.";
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

    /// <summary>A finished head waits for its workers' goodbyes, also a stalled one's, and a moment for those that are between heads.</summary>
    private bool WorkersHaveParted()
    {
        if (!isComplete || options.Listen is null) return true;
        var (now, timeToJoin) = (clock.Now, 4 * rules.Heartbeat + TimeSpan.FromSeconds(3));
        var othersHadTime = now > timeToJoin || (dispatcher.CommittedRuns > 0 && now > 4 * rules.Heartbeat);
        var isOneComingBack = lost.Count > 0 && now - strangerSeenAt < timeToJoin;
        var allHaveLeft = dispatcher.Schedule.Crew.Values.All(worker => worker.IsLocal) && !isOneComingBack;
        return othersHadTime && (allHaveLeft || stopping.IsCancellationRequested || now - phaseBegan > 5 * rules.RetryAfter);
    }
}
