using CsCheck;
using Qdf.Chemistry;

namespace Qdf.Learning.Tests.Storage;

/// <summary>Seeded mutation fuzzing of a reader.</summary>
internal static class Mutations
{
    private static readonly byte[] Awkward = [.. "\0\x7f\"\\{}[]:,-0919e.\n*&!|>?%'"u8, 0x80, 0xff];

    /// <summary>
    /// Fails if <paramref name="read"/> ends in anything but a result or one of our errors. Gives the number refused.
    /// </summary>
    public static int Fuzz(byte[] original, int count, Action<byte[]> read)
    {
        var random = new PCG(1, 2020);
        int refused = 0;
        for (int sample = 0; sample < count; sample++)
        {
            byte[] mutated = Mutate(original, limit => (int)random.Next((uint)limit));
            try
            {
                read(mutated);
            }
            catch (QdfException)
            {
                refused++;
            }
            catch (Exception problem)
            {
                Assert.Fail($"Sample {sample}: {problem}");
            }
        }

        return refused;
    }

    private static byte[] Mutate(byte[] original, Func<int, int> below)
    {
        List<byte> bytes = [.. original];
        for (int edits = 1 + below(3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = below(bytes.Count);
            int length = Math.Min(1 + below(8), bytes.Count - at);
            switch (below(10))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(below(bytes.Count), bytes[at..(at + length)]);
                    break;
                case < 6:
                    bytes[at] = Awkward[below(Awkward.Length)];
                    break;
                default:
                    bytes[at] ^= (byte)(1 << below(8));
                    break;
            }
        }

        return [.. bytes];
    }
}
