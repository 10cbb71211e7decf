using System.Collections.Concurrent;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using static System.Linq.Expressions.Expression;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// A place in a link's row of one matrix: a block of channels, or one number that stands for all channels.
/// </summary>
internal readonly record struct Cell(int Matrix, int Column, bool IsBlock = true);

/// <summary>To += the product of the factors. If To is one number, it gets the sum over the channels.</summary>
internal sealed record CellProduct(Cell To, Cell[] Factors);

/// <summary>
/// A loop that adds products of cells for each link. It is compiled for its products, since reading them from a list
/// for every link takes three times as long as their arithmetic.
/// </summary>
internal static class LinkLoop<T>
    where T : struct, ILanes<T>
{
    private static readonly ConcurrentDictionary<object, Loop> Compiled = new();

    /// <param name="rows">For each matrix, each link's row. Null for the row with the link's own number.</param>
    public delegate void Loop(int firstLink, int endLink, Matrix[] matrices, int[]?[] rows);

    /// <param name="key">Equal for equal channels and products.</param>
    public static Loop For(object key, int channels, Func<IEnumerable<CellProduct>> products) =>
        Compiled.GetOrAdd(key, _ => Compile(channels, [.. products()]));

    private static Loop Compile(int channels, CellProduct[] products)
    {
        ParameterExpression first = Parameter(typeof(int)),
            end = Parameter(typeof(int));
        ParameterExpression matrices = Parameter(typeof(Matrix[])),
            rows = Parameter(typeof(int[][]));
        var used = products
            .SelectMany(product => product.Factors.Append(product.To))
            .Select(cell => cell.Matrix)
            .Distinct()
            .ToDictionary(
                m => m,
                _ => (Matrix: Variable(typeof(Matrix)), Rows: Variable(typeof(int[])), Row: Variable(typeof(nint)))
            );
        int wide = channels / T.Count * T.Count;
        Expression Link(Expression link) =>
            Block([
                .. used.Values.Select(m =>
                    Assign(m.Row, Call(typeof(Lane), nameof(Lane.Row), null, m.Matrix, m.Rows, link))
                ),
                Channels(typeof(Lanes), 0, wide, T.Count, products, m => used[m].Row),
                Channels(typeof(Lane), wide, channels, 1, products, m => used[m].Row),
            ]);
        BlockExpression body = Block(
            used.Values.SelectMany(m => new[] { m.Matrix, m.Rows, m.Row }),
            [
                .. used.Select(m => Assign(m.Value.Matrix, ArrayIndex(matrices, Constant(m.Key)))),
                .. used.Select(m => Assign(m.Value.Rows, ArrayIndex(rows, Constant(m.Key)))),
                Count(first, end, 1, Link),
            ]
        );
        return Lambda<Loop>(body, first, end, matrices, rows).Compile();
    }

    // All products of one link, for some of the channels. Sums over channels stay in registers until the end.
    private static Expression Channels(
        Type lanes,
        int first,
        int end,
        int step,
        CellProduct[] products,
        Func<int, Expression> row
    )
    {
        if (first == end)
        {
            return Empty();
        }

        Expression Do(string name, params Expression[] arguments) => Call(lanes, name, null, arguments);
        Expression Column(Cell cell, Expression k) =>
            cell.IsBlock ? Add(k, Constant(cell.Column)) : Constant(cell.Column);
        Expression Read(Cell cell, Expression k) =>
            Do(cell.IsBlock ? nameof(Lane.Load) : nameof(Lane.All), row(cell.Matrix), Column(cell, k));
        Expression Plus(Expression sum, CellProduct product, Expression k) =>
            Do(
                product.Factors.Length switch
                {
                    1 => nameof(Lane.Add),
                    2 => nameof(Lane.AddTwo),
                    _ => nameof(Lane.AddThree),
                },
                [sum, .. product.Factors.Select(factor => Read(factor, k))]
            );

        Type type = step == 1 ? typeof(float) : typeof(T);
        ILookup<Cell, CellProduct> sums = products.ToLookup(product => product.To);
        Dictionary<Cell, ParameterExpression> totals = sums.Where(sum => !sum.Key.IsBlock)
            .ToDictionary(sum => sum.Key, _ => Variable(type));
        ParameterExpression value = Variable(type);
        Expression Step(Expression k) =>
            Block(
                sums.SelectMany<IGrouping<Cell, CellProduct>, Expression>(sum =>
                    sum.Key.IsBlock
                        ?
                        [
                            Assign(value, Read(sum.Key, k)),
                            .. sum.Select(product => Assign(value, Plus(value, product, k))),
                            Do(nameof(Lane.Store), row(sum.Key.Matrix), Column(sum.Key, k), value),
                        ]
                        : [.. sum.Select(product => Assign(totals[sum.Key], Plus(totals[sum.Key], product, k)))]
                )
            );
        return Block(
            [value, .. totals.Values],
            [
                .. totals.Values.Select(total => Assign(total, Default(type))),
                end - first == step ? Step(Constant(first)) : Count(Constant(first), Constant(end), step, Step),
                .. totals.Select(total =>
                    Do(nameof(Lane.AddSum), row(total.Key.Matrix), Constant(total.Key.Column), total.Value)
                ),
            ]
        );
    }

    private static BlockExpression Count(Expression first, Expression end, int step, Func<Expression, Expression> body)
    {
        (ParameterExpression n, LabelTarget done) = (Variable(typeof(int)), Label());
        Expression turn = IfThenElse(LessThan(n, end), Block(body(n), AddAssign(n, Constant(step))), Break(done));
        return Block([n], Assign(n, first), Expression.Loop(turn, done));
    }

    // What the compiled code calls, for vectors and for single channels. Expressions cannot hold pointers.
    private static unsafe class Lanes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Load(nint row, int column) => T.Load((float*)row + column);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T All(nint row, int column) => T.All(((float*)row)[column]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void Store(nint row, int column, T value) => value.Store((float*)row + column);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Add(T sum, T a) => sum + a;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T AddTwo(T sum, T a, T b) => T.MultiplyAdd(a, b, sum);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T AddThree(T sum, T a, T b, T c) => T.MultiplyAdd(a * b, c, sum);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void AddSum(nint row, int column, T value) => ((float*)row)[column] += T.Sum(value);
    }

    private static unsafe class Lane
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static nint Row(Matrix matrix, int[]? rows, int link) => (nint)matrix[rows?[link] ?? link];

        public static float Load(nint row, int column) => ((float*)row)[column];

        public static float All(nint row, int column) => ((float*)row)[column];

        public static void Store(nint row, int column, float value) => ((float*)row)[column] = value;

        public static float Add(float sum, float a) => sum + a;

        public static float AddTwo(float sum, float a, float b) => sum + (a * b);

        public static float AddThree(float sum, float a, float b, float c) => sum + (a * b * c);

        public static void AddSum(nint row, int column, float value) => ((float*)row)[column] += value;
    }
}
