using Akka.Actor;
using Akka.Event;

namespace LVCluster.Cluster;

/// <summary>Akka restarts a journal that cannot start, for ever, and tells only its log why. This passes the cause on.</summary>
internal sealed class JournalWatcher : ReceiveActor
{
    public JournalWatcher(Action<JournalLostException> onFailure) => Receive<Error>(error =>
    {
        if (error.Cause is { } cause && error.LogSource.Contains("akka.persistence.journal", StringComparison.Ordinal))
            onFailure(new JournalLostException(cause));
    });
}

internal static class JournalWatcherHosting
{
    public static void AddJournalWatcher(this ActorSystem system, Action<JournalLostException> onFailure) =>
        system.EventStream.Subscribe(system.ActorOf(Props.Create(() => new JournalWatcher(onFailure))), typeof(Error));
}
