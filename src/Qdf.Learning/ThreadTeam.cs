using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Qdf.Learning;

/// <summary>
/// The calling thread and its helpers. A training step has dozens of parallel loops of about 100 µs each, which is what
/// the thread pool needs just to wake a thread, so helpers spin briefly before they sleep. The caller takes any item
/// that no helper has claimed, so a busy machine slows a loop but never stalls it.
/// </summary>
internal sealed class ThreadTeam : IDisposable
{
    private static readonly long SpinTicks = Stopwatch.Frequency / 2000;

    private readonly object _gate = new();
    private readonly Loop?[] _open = new Loop?[8];
    private Action? _ahead;
    private int _sleepers;
    private volatile bool _disposed;

    /// <param name="looksAhead">Gives even a team of one a helper for <see cref="Ahead"/>, which never spins.</param>
    public ThreadTeam(int size, bool looksAhead = false)
    {
        Size = size;
        for (int i = 1; i < Math.Max(size, looksAhead ? 2 : 1); i++)
        {
            new Thread(Help) { IsBackground = true, Name = "QDF kernels" }.Start();
        }
    }

    /// <summary>Only the calling thread, so any number of threads can use it.</summary>
    public static ThreadTeam Alone { get; } = new(1);

    public int Size { get; }

    /// <summary>Fewer numbers than this are done before another thread has them in its cache.</summary>
    public int SmallestShare { get; init; } = 1 << 15;

    /// <summary>Loops may nest. The outer ones are served first.</summary>
    public void For(int count, Action<int> body) => Start(count, body, shared: count > 1)();

    /// <summary>How many threads get enough to do of so many rows of so many numbers.</summary>
    public int Shares(int rows, int columns) =>
        (int)Math.Clamp((long)rows * columns / SmallestShare, 1, Math.Clamp(rows, 1, Size));

    /// <summary>Gives each share its number, its first row and the end of its rows.</summary>
    public void ForShares(int shares, long rows, Action<int, int, int> body) =>
        For(shares, share => body(share, (int)(rows * share / shares), (int)(rows * (share + 1) / shares)));

    public void ForRows(int rows, int columns, Action<int, int> body) =>
        ForShares(Shares(rows, columns), rows, (_, first, end) => body(first, end));

    /// <summary>What each share makes of its rows, in their order.</summary>
    public TPart[] OfRows<TPart>(int rows, int columns, Func<int, int, TPart> make)
    {
        var parts = new TPart[Shares(rows, columns)];
        ForShares(parts.Length, rows, (share, first, end) => parts[share] = make(first, end));
        return parts;
    }

    /// <summary>
    /// Lets the helpers begin a loop while the caller does something else. It must then call the result, which finishes
    /// it.
    /// </summary>
    public Action Start(int count, Action<int> body, bool shared = true)
    {
        var loop = new Loop(count, body);
        int slot = shared && Size > 1 ? Publish(loop) : -1;
        return () =>
        {
            loop.Work();
            for (SpinWait wait = default; !loop.Finished; )
            {
                wait.SpinOnce(sleep1Threshold: -1);
            }

            if (slot >= 0)
            {
                Interlocked.CompareExchange(ref _open[slot], null, loop);
            }

            loop.Failure?.Throw();
        };
    }

    /// <summary>
    /// Lets an idle helper compute a value that is needed soon. If none did, the first reader computes it.
    /// </summary>
    public Lazy<TValue> Ahead<TValue>(Func<TValue> compute)
    {
        var value = new Lazy<TValue>(compute);
        Volatile.Write(ref _ahead, () => _ = value.Value);
        Wake();
        return value;
    }

    public void Dispose()
    {
        _disposed = true;
        Wake();
    }

    // With every slot taken, the caller does the loop alone.
    private int Publish(Loop loop)
    {
        for (int slot = 0; slot < _open.Length; slot++)
        {
            if (Interlocked.CompareExchange(ref _open[slot], loop, null) is null)
            {
                Wake();
                return slot;
            }
        }

        return -1;
    }

    private Loop? FindWork()
    {
        for (int slot = 0; slot < _open.Length; slot++)
        {
            if (Volatile.Read(ref _open[slot]) is { HasWork: true } loop)
            {
                return loop;
            }
        }

        return null;
    }

    private void Wake()
    {
        Interlocked.MemoryBarrier();
        if (Volatile.Read(ref _sleepers) > 0)
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    private void Help()
    {
        long idleSince = Stopwatch.GetTimestamp();
        while (!_disposed)
        {
            if (FindWork() is { } loop)
            {
                loop.Work();
            }
            else if (Volatile.Read(ref _ahead) is not null && Interlocked.Exchange(ref _ahead, null) is { } ahead)
            {
                // Lazy keeps a failure for its reader.
                new Loop(1, _ => ahead()).Work();
            }
            else if (Size > 1 && Stopwatch.GetTimestamp() - idleSince < SpinTicks)
            {
                Thread.SpinWait(4);
                continue;
            }
            else
            {
                Sleep();
            }

            idleSince = Stopwatch.GetTimestamp();
        }
    }

    private void Sleep()
    {
        lock (_gate)
        {
            Interlocked.Increment(ref _sleepers);
            if (!_disposed && FindWork() is null && Volatile.Read(ref _ahead) is null)
            {
                Monitor.Wait(_gate);
            }

            Interlocked.Decrement(ref _sleepers);
        }
    }

    private sealed class Loop(int count, Action<int> body)
    {
        private int _claimed,
            _done;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool HasWork => Volatile.Read(ref _claimed) < count;

        public bool Finished => Volatile.Read(ref _done) == count;

        public void Work()
        {
            for (int i; (i = Interlocked.Increment(ref _claimed) - 1) < count; )
            {
                try
                {
                    body(i);
                }
                catch (Exception problem)
                {
                    Failure = ExceptionDispatchInfo.Capture(problem);
                }

                Interlocked.Increment(ref _done);
            }
        }
    }
}
