// These tests mostly wait for timers and sleeping models, so more run at once than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
