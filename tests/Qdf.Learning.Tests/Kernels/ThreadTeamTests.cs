using Qdf.Learning.Kernels;

namespace Qdf.Learning.Tests.Kernels;

public sealed class ThreadTeamTests
{
    [Fact]
    public void The_team_runs_each_item_of_nested_loops_once_on_its_own_threads_and_passes_failures_on()
    {
        using var team = new ThreadTeam(3);
        int[] runs = new int[5000],
            threads = new int[runs.Length];
        for (int round = 0; round < 20; round++)
        {
            team.For(50, outer => team.For(100, inner =>
                {
                    runs[(100 * outer) + inner]++;
                    threads[(100 * outer) + inner] = Environment.CurrentManagedThreadId;
                }));
        }

        Assert.All(runs, count => Assert.Equal(20, count));
        Assert.InRange(threads.Distinct().Count(), 1, 3);
        Assert.Throws<TimeoutException>(() => team.For(10, _ => throw new TimeoutException()));
        Assert.Throws<TimeoutException>(() => team.Ahead<int>(() => throw new TimeoutException()).Value);
    }
}
