using System.Diagnostics;

namespace Qdf.Benchmarks;

internal interface IContender : IDisposable
{
    /// <summary>Works until cancelled, and returns the number of molecules done.</summary>
    long Run(CancellationToken stop);
}

/// <summary>Contenders take turns, so that a slow spell of the machine hits all alike.</summary>
internal static class Race
{
    private const int Rounds = 5;

    /// <summary>The median molecules per second of each contender, after a round of warming up.</summary>
    public static double[] Run(params IContender[] contenders) => Run(contenders, TimeSpan.FromSeconds(2.5));

    public static double[] Run(IContender[] contenders, TimeSpan turn)
    {
        double[][] rounds =
        [
            .. Enumerable.Range(0, Rounds + 1).Select(_ => Array.ConvertAll(contenders, one => Rate(one, turn))),
        ];
        Array.ForEach(contenders, contender => contender.Dispose());
        return [.. contenders.Select((_, c) => rounds[1..].Select(round => round[c]).Order().ElementAt(Rounds / 2))];
    }

    private static double Rate(IContender contender, TimeSpan turn)
    {
        // The threads of the contender before this one spin for a moment.
        Thread.Sleep(200);
        using var stop = new CancellationTokenSource(turn);
        var clock = Stopwatch.StartNew();
        return contender.Run(stop.Token) / clock.Elapsed.TotalSeconds;
    }
}
