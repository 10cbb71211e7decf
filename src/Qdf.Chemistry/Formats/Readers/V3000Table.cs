using System.Text;

namespace Qdf.Chemistry.Formats;

internal sealed class V3000Table(LineReader lines, MoleculeDraft draft) : ConnectionTable(lines, draft)
{
    private readonly StringBuilder _continued = new();
    private readonly Dictionary<string, string> _places = [];
    private string? _block;

    // The real counts come on a line of their own.
    protected override void ReadCounts() => Stated = (0, 0);

    protected override void ReadLine()
    {
        ReadOnlySpan<char> line = Lines.Text;
        int mark = line.IndexOf("V30");
        if (mark < 0 || line[..mark].Trim() is not "M")
        {
            return;
        }

        ReadOnlySpan<char> text = line[Math.Min(mark + 4, line.Length)..];
        if (_continued.Length > ReadLimits.LineLength)
        {
            Draft.Fault(
                DataErrors.LimitExceeded,
                $"The continued line is longer than the limit of {ReadLimits.LineLength} characters.",
                Lines.Number
            );
        }
        else if (text is [.. var part, '-'])
        {
            _continued.Append(part);
        }
        else
        {
            ReadEntry(new Words(_continued.Length == 0 ? text : _continued.Append(text).ToString()));
            _continued.Clear();
        }
    }

    // Atoms may have any numbers, in any order.
    private string? Place(ReadOnlySpan<char> number) => _places.GetValueOrDefault(number.ToString());

    private void ReadEntry(Words words)
    {
        ReadOnlySpan<char> first = words.Next();
        switch (first)
        {
            case "COUNTS":
                Stated = (Integer(words.Next()), Integer(words.Next()));
                Draft.AllowsAtoms(Stated.Atoms, Lines.Number);
                break;
            case "BEGIN":
                _block = words.Next().ToString();
                break;
            case "END":
                _block = null;
                break;
            case var _ when _block == "BOND":
                ReadOnlySpan<char> type = words.Next();
                AddBond(Place(words.Next()), Place(words.Next()), type);
                break;
            case var _ when _block == "ATOM":
                AtomsFound++;
                if (!Draft.IsFaulty)
                {
                    _places[first.ToString()] = $"{AtomsFound}";
                }

                Draft.AddAtom(words.Next().Trim('"'), words.Next(), words.Next(), words.Next(), Lines.Number);
                while (words.Next() is { IsEmpty: false } word)
                {
                    if (!Draft.IsFaulty && (word.StartsWith("CHG=") || word.StartsWith("RAD=")))
                    {
                        (word[0] == 'C' ? Bonding.Charges : Bonding.Radicals)[AtomsFound] = Integer(word[4..]);
                    }
                    else if (!Draft.IsFaulty && word.StartsWith("VAL=") && Integer(word[4..]) is not 0 and int valence)
                    {
                        Bonding.Valences[AtomsFound] = Math.Clamp(valence, 0, 14);
                    }
                }

                break;
        }
    }
}
