using System.Diagnostics.CodeAnalysis;
using LVCluster.Models;

namespace LVCluster.Cluster.Tests;

/// <summary>The real <see cref="WorkerState"/> and <see cref="HeadConnection"/>, with a simulated network in place of the actor.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Simulated engines hold nothing that must be released.")]
internal sealed class SimulatedWorker
{
    private const double LeastLatency = 0.0002, LatencySpread = 0.002;

    private readonly Simulator world;
    private readonly WorkerState state;
    private readonly Pipe up, down;
    private SimulatedHead head;
    private HeadConnection connection;
    private int connectionNumber;
    private double stalledUntil, stalledSeconds, wakeAt = double.PositiveInfinity;
    private bool isLeaving;

    public SimulatedWorker(Simulator world, Machine machine, bool isLocal)
    {
        (this.world, Machine, IsLocal) = (world, machine, isLocal);
        (up, down, Engines) = (new Pipe(world.Time), new Pipe(world.Time), new SimulatedEngines(world, this));
        var allocation = new Allocation(machine.Threads, machine.MemoryBytes);
        state = new WorkerState(allocation, new ModelCatalog([world.Scenario.Model]), world.Note, Engines);
        Tick();
    }

    public Machine Machine { get; }

    public bool IsLocal { get; }

    public SimulatedEngines Engines { get; }

    public bool IsAlive { get; private set; } = true;

    public bool CanWork => IsAlive && !isLeaving && world.Time.Seconds >= stalledUntil;

    /// <summary>Its own clock, which stands still while it is stalled.</summary>
    public double Awake => world.Time.Seconds - stalledSeconds;

    private TimeSpan Now => TimeSpan.FromSeconds(Awake);

    private ClusterSettings Config => world.Scenario.Config;

    /// <summary>It ends at once, and tells nobody.</summary>
    public void Kill()
    {
        IsAlive = false;
        state.Dispose();
    }

    public void Terminate() => Step(() =>
    {
        isLeaving = true;
        connection?.Leave(Now);
    });

    public void Stall(double seconds) => (stalledUntil, stalledSeconds) = (world.Time.Seconds + seconds, stalledSeconds + seconds);

    public void Deliver(SimulatedHead from, int number, IWireMessage message) => Carry(down, () => Step(() =>
    {
        if (number != connectionNumber) return;
        if (message is not Welcome welcome)
        {
            if (from == head) connection.Hear((IFromHead)message, Now);
        }
        else if (head is null)
        {
            (head, connection) = (from, new HeadConnection(state, welcome, IsLocal, Config, sent => SendTo(from, sent), Now));
        }
        else if (from != head) Reconnect();
    }));

    private void SendTo(SimulatedHead receiver, IWireMessage message)
    {
        var number = connectionNumber;
        Carry(up, () => receiver.Receive(this, number, message));
    }

    private void Carry(Pipe link, Action arrive)
    {
        var isLost = !IsLocal && world.Random.NextDouble() < world.Scenario.MessageLoss;
        if (!isLost) link.Carry(LeastLatency + LatencySpread * world.Random.NextDouble(), arrive);
    }

    private void Reconnect() => (head, connection, connectionNumber) = (null, null, connectionNumber + 1);

    private void Tick() => Step(() =>
    {
        world.Time.After(Config.Heartbeat.TotalSeconds, Tick);
        connection?.Tick();
        if (!IsLocal && Now - connection?.LastHeard > Config.LeaseTimeout) Reconnect();
        if (connection is null || Now - connection.LastHeard > Config.RetryAfter) SendTo(world.Head, state.Hello);
    });

    /// <summary>What comes during a stall waits, as in a socket.</summary>
    private void Step(Action act)
    {
        if (!IsAlive) return;
        if (world.Time.Seconds < stalledUntil)
        {
            world.Time.At(TimeSpan.FromSeconds(stalledUntil) + TimeSpan.FromTicks(1), () => Step(act));
            return;
        }
        act();
        if (isLeaving) state.PauseAll();
        var next = Engines.Advance();
        if (!IsAlive) return;
        connection?.Proceed(Now);
        if (connection?.Ending is not null) Reconnect();
        if (isLeaving && connection is null) Kill();

        if (world.Time.Seconds + next >= wakeAt - 1e-3) return;
        var due = wakeAt = world.Time.Seconds + next;
        world.Time.After(next, () =>
        {
            if (wakeAt != due) return;
            wakeAt = double.PositiveInfinity;
            Step(() => { });
        });
    }
}
