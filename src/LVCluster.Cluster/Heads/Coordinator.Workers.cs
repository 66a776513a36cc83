using Akka.Actor;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

// The coordinator's side of the protocol in Messages.cs.
internal sealed partial class Coordinator
{
    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<Guid, IActorRef> contacts = [];
    private readonly Dictionary<Guid, (Hello Hello, IActorRef Sender)> early = [];
    private readonly HashSet<Guid> refused = [];

    private Welcome Welcome => field ??= new Welcome(
        $"{PersistenceId}-{StableHash.Of(SweepWriter.Resolved(options.Sweep)):x16}", ShardCodec.Encode(options.Sweep.Settings), rules.CheckpointEvery, rules.LeaseTimeout);

    private string Build => field ??= ModelBuild.Describe(options.Sweep.Model);

    private void ServeWorkers()
    {
        On<Hello>(hello =>
        {
            if (phase == Phase.Opening) early[hello.Worker] = (hello, Sender);
            else Greet(hello, Sender);
        });
        On<IFromWorker>(message =>
        {
            if (!contacts.TryGetValue(message.Worker, out var contact) || !contact.Equals(Sender))
            {
                if (message is not Report { IsLeaving: true }) Sender.Tell(new Stranger());
                return;
            }
            schedule.Crew[message.Worker].LastHeard = clock.Now;
            if (message is Report report) Answer(report);
            else if (message is Upload chunk) Accept(chunk);
            else storekeeper.Forward(message);
        });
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
        if (contacts.TryGetValue(hello.Worker, out var old) && old.Path.Address != sender.Path.Address) cluster.Down(old.Path.Address);
        contacts[hello.Worker] = sender;
        schedule.Join(hello, isLocal, clock.Now);
        schedule.Crew[hello.Worker].LastHeard = clock.Now;
        sender.Tell(Welcome);
    }

    private string? ObjectionTo(Hello hello, bool isLocal)
    {
        var (model, start) = (options.Sweep.Model.Name, $"Worker {hello.Name} is refused:");
        if (!isLocal && options.Listen is null) return $"{start} this head was started without --listen.";
        if (hello.Protocol != Hello.CurrentProtocol) return $"{start} it speaks protocol {hello.Protocol} and the head {Hello.CurrentProtocol}. Install the same lvcluster on both.";
        if (!hello.Models.TryGetValue(model, out var build)) return $"{start} it has no model {model}. Give it the head's lvcluster and the same --plugin.";
        return build == Build ? null : $"{start} its {model} has {build}, and the head's has {Build}. Give it the head's lvcluster and the same --plugin.";
    }

    private void Answer(Report report)
    {
        var drop = schedule.Hear(report, clock.Now);
        if (report.IsLeaving)
        {
            Dismiss(report.Worker, isLost: false);
            return;
        }
        var directive = phase == Phase.Parting && isComplete ? Directive.Finish : stopAskedAt is null ? Directive.Work : Directive.Pause;
        var grants = directive == Directive.Work && phase == Phase.Working ? schedule.Grant(report, clock.Now) : [];
        Sender.Tell(new Orders(report.Sequence, directive, grants, drop, committedThrough));
    }

    private void Accept(Upload chunk)
    {
        // The ledger is being read elsewhere. The worker keeps its parcel for the next round or the next head.
        if (phase != Phase.Working)
        {
            Sender.Tell(new UploadReply(chunk.Parcel, 0, IsBusy: true));
            return;
        }

        var (reply, payload) = intake.Take(chunk, harvest.Open.Bytes + (writing?.Bytes ?? 0) + checkpointBytes);
        if (payload is { IsWhole: false }) reply = reply with { Next = 0, IsBusy = true };
        else if (payload is not null && chunk.Checkpoint is null) reply = reply with { Receipt = Gather(chunk.Worker, payload) };
        else if (payload is not null && schedule.NoteCheckpoint(chunk.Worker, chunk.Checkpoint!))
        {
            checkpointBytes += payload.Length;
            storekeeper.Tell(new Storekeeper.Keep(chunk.Checkpoint!, payload));
        }
        Sender.Tell(reply);
    }

    private long Gather(Guid id, Payload payload)
    {
        var (worker, result) = (schedule.Crew[id], ShardResult.Decode(payload, options.Sweep.Settings));
        var failedBefore = harvest.FailedRuns;
        var (receipt, runs) = harvest.Enter(result, worker.Hello.Name, payload.Length, clock.Now);
        worker.DoneRuns += runs;
        schedule.Complete(result.Shard.Id, id);
        if (failedBefore == 0 && harvest.Failures is [var first, ..]) options.Notify($"A run failed, and the rest go on. {first.Error}");
        return receipt;
    }

    private void MakeRoom(Action free)
    {
        free();
        Nudge(intake.TakeWaiting());
    }

    private void ExpireLeases()
    {
        foreach (var worker in schedule.Overdue(clock.Now)) Dismiss(worker, isLost: true);
    }

    private void Dismiss(Guid worker, bool isLost)
    {
        if (!isLost && phase < Phase.Closing && schedule.Crew[worker] is { IsLocal: false } leaving) options.Notify($"Worker {leaving.Hello.Name} left.");
        schedule.Remove(worker, isLost);
        intake.Forget(worker);
        contacts.Remove(worker, out var contact);
        var address = contact!.Path.Address;
        if (address.HasGlobalScope && !contacts.Values.Any(other => other.Path.Address == address)) cluster.Down(address);
        Nudge(schedule.Crew.Values.Where(member => member.IsHungry).Select(member => member.Hello.Worker));
    }

    /// <summary>A finished head waits a moment to tell its workers, and a moment more for those that were between heads.</summary>
    private bool WorkersHaveParted()
    {
        if (!isComplete || options.Listen is null) return true;
        var now = clock.Now;
        var othersHadTime = now > 4 * rules.Heartbeat + TimeSpan.FromSeconds(3) || (committedRuns > 0 && now > 4 * rules.Heartbeat);
        return othersHadTime && (schedule.Crew.Values.All(worker => worker.IsLocal) || now - phaseBegan > 3 * rules.Heartbeat + TimeSpan.FromSeconds(1));
    }

    private void Nudge(IEnumerable<Guid> workers)
    {
        foreach (var worker in workers) contacts[worker].Tell(new Nudge());
    }
}
