using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Qdf.Learning.Kernels;

/// <summary>
/// The calling thread and its helpers. A training step has dozens of parallel loops of about 100 µs each, which is what the
/// thread pool needs just to wake a thread, so helpers spin briefly before they sleep. The caller takes any item that no
/// helper has claimed, so a busy machine slows a loop but never stalls it.
/// </summary>
internal sealed class ThreadTeam : IDisposable
{
    private static readonly long SpinTicks = Stopwatch.Frequency / 2000;

    private readonly object _gate = new();
    private volatile Loop? _loop;
    private Action? _ahead;
    private int _sleepers;
    private volatile bool _disposed;

    public ThreadTeam(int size)
    {
        Size = size;
        for (int i = 1; i < size; i++)
        {
            new Thread(Help) { IsBackground = true, Name = "QDF kernels" }.Start();
        }
    }

    public int Size { get; }

    public void For(int count, Action<int> body)
    {
        var loop = new Loop(count, body);
        if (count > 1)
        {
            _loop = loop;
            Wake();
        }

        loop.Work();
        for (SpinWait wait = default; !loop.Finished;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        _loop = null;
        loop.Failure?.Throw();
    }

    /// <summary>Lets an idle helper compute a value that is needed soon. If none did, the first reader computes it.</summary>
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
            if (_loop is { HasWork: true } loop)
            {
                loop.Work();
            }
            else if (Volatile.Read(ref _ahead) is not null && Interlocked.Exchange(ref _ahead, null) is { } ahead)
            {
                // Lazy keeps a failure for its reader.
                new Loop(1, _ => ahead()).Work();
            }
            else if (Stopwatch.GetTimestamp() - idleSince < SpinTicks)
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
            if (!_disposed && _loop is not { HasWork: true } && Volatile.Read(ref _ahead) is null)
            {
                Monitor.Wait(_gate);
            }

            Interlocked.Decrement(ref _sleepers);
        }
    }

    private sealed class Loop(int count, Action<int> body)
    {
        private int _claimed, _done;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public bool HasWork => Volatile.Read(ref _claimed) < count;

        public bool Finished => Volatile.Read(ref _done) == count;

        public void Work()
        {
            for (int i; (i = Interlocked.Increment(ref _claimed) - 1) < count;)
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
