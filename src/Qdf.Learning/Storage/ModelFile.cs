using System.Text.Json;
using Qdf.Chemistry;
using Qdf.Chemistry.Densities;
using Qdf.Learning.Families;
using Qdf.Learning.Families.General;
using Qdf.Learning.Families.Script;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage.PyTorch;

namespace Qdf.Learning.Storage;

/// <summary>A model as one safetensors file. Reading one runs no code and needs no libtorch.</summary>
internal static class ModelFile
{
    public const string Extension = ".safetensors";

    // Names both a part of the metadata and a tensor.
    private const string CalibrationKey = "calibration";

    // Lists the heads. The parts and the own tensors of each are stored under its name and a slash.
    private const string HeadsKey = "heads";

    /// <summary>Reads a file of ours or the authors' PyTorch weights, whichever the contents are.</summary>
    /// <param name="orbitalDictionary">For the authors' weights, when it does not lie beside them.</param>
    public static QdfModel Read(string path, string? orbitalDictionary = null) =>
        StoredFile.Read(path, stream => Read(stream, path, orbitalDictionary));

    public static QdfModel Read(Stream stream, string path, string? orbitalDictionary = null)
    {
        Span<byte> start = stackalloc byte[64];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        stream.Position = 0;
        if (TorchFile.Recognizes(start))
        {
            return AuthorsModel.Read(TorchFile.Read(stream, path), path, orbitalDictionary);
        }

        if (Safetensors.Recognizes(start))
        {
            return WithHeads(TensorFile.Read(stream, path, TensorFile.ModelKind), path);
        }

        string cause = start switch
        {
            [] => "it is empty.",
            _ when start.StartsWith("version https://git-lfs"u8) => "it is a Git LFS pointer. Run 'git lfs pull'.",
            _ => "it starts like neither a safetensors file nor PyTorch weights.",
        };
        throw path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase)
            ? StorageErrors.Damaged(path, cause)
            : new QdfException(StorageErrors.NotAModel, $"The file is not a model, or is damaged: {cause}", new(path));
    }

    public static void Write(QdfModel model, string path) => AtomicFile.Write(path, stream => Write(model, stream));

    public static void Write(QdfModel model, Stream stream)
    {
        var (parts, tensors) = model.Script is null
            ? Contents(model)
            : throw ScriptFamily.Cannot("be saved as one of ours");
        foreach (QdfModel head in model.Heads)
        {
            (string prefix, var own) = ($"{head.Configuration.Head}/", Contents(head));
            own.Parts["settings"] = head.Configuration;
            own.Parts.ToList().ForEach(part => parts[prefix + part.Key] = part.Value);
            foreach (string name in own.Tensors.Keys.Except(Heads.TrunkOf(head)))
            {
                tensors[prefix + name] = own.Tensors[name];
            }

            parts[HeadsKey] = model.Heads.Select(each => each.Configuration.Head);
        }

        TensorFile.Write(stream, TensorFile.ModelKind, model.Configuration, parts, tensors);
    }

    /// <summary>
    /// Equal for models that predict the same. Runs store it, so it names its parts: a new property must not change it.
    /// </summary>
    public static string Fingerprint(QdfModel model)
    {
        var targets = model.Targets.Select(target => new
        {
            target.Name,
            target.Unit,
            target.GrowsWithSize,
            target.Scale,
            target.ElementTerms,
        });
        string meaning =
            JsonSerializer.Serialize(new { model.Elements, Targets = targets }, StoredFile.Json)
            + string.Concat(
                model
                    .Targets.Where(target => target.HasForces || !target.AtomEnergies.IsEmpty)
                    .Select(target =>
                        JsonSerializer.Serialize(
                            new
                            {
                                target.Name,
                                target.HasForces,
                                target.AtomEnergies,
                            },
                            StoredFile.Json
                        )
                    )
            );
        return TensorFile.Checksum([new("meaning", meaning)], model.Weights);
    }

    /// <summary>
    /// Why the weights are not those that the settings, elements and targets call for, or null if they are.
    /// </summary>
    public static string? FindMismatch(QdfModel model)
    {
        var expected = model.Architecture().Specs.ToDictionary(spec => spec.Name, spec => spec.Shape);
        foreach ((string name, long[] shape) in expected)
        {
            if (!model.Weights.TryGetValue(name, out WeightArray? weight))
            {
                return $"the tensor '{name}' is missing.";
            }

            if (!weight.Shape.SequenceEqual(shape))
            {
                return $"the tensor '{name}' is {string.Join(" x ", weight.Shape)}, "
                    + $"and the settings call for {string.Join(" x ", shape)}.";
            }

            if (!Array.TrueForAll(weight.Values, float.IsFinite))
            {
                return $"the tensor '{name}' holds NaN or infinity.";
            }
        }

        return model.Weights.Keys.FirstOrDefault(name => !expected.ContainsKey(name)) is { } extra
            ? $"the tensor '{extra}' is no part of this model."
            : null;
    }

    private static (Dictionary<string, object?> Parts, Dictionary<string, WeightArray> Tensors) Contents(QdfModel model)
    {
        Dictionary<string, object?> parts = new()
        {
            ["elements"] = model.Elements,
            ["targets"] = model.Targets,
            ["metrics"] = model.Metrics,
            ["history"] = model.History,
            ["initialEpoch"] = model.InitialEpoch,
            ["bestEpoch"] = model.BestEpoch,
            ["domain"] = model.Domain,
            [CalibrationKey] = null,
        };
        Dictionary<string, WeightArray> tensors = new(model.Weights);
        if (model.Calibration is { } known)
        {
            parts[CalibrationKey] = new CalibrationPart(known.LargestAtoms, [.. known.Factors]);
            tensors[CalibrationKey] = known.Whitening;
        }

        return (parts, tensors);
    }

    private static QdfModel WithHeads(TensorFile file, string path)
    {
        QdfModel model = From(file, path, trunk: null);
        foreach (string name in file.Added<string[]>(HeadsKey) ?? [])
        {
            QdfModel head = From(file.Within($"{name}/"), path, trunk: model);
            model = Heads.Misfit(model, head) is { } cause
                ? throw StorageErrors.Damaged(path, $"its head '{name}' does not fit: {cause}")
                : model.With(head);
        }

        return model;
    }

    private static QdfModel From(TensorFile file, string path, QdfModel? trunk)
    {
        QdfSettings settings = file.ReadSettings();
        Calibration? calibration = ReadCalibration(file, path);
        var weights = file
            .Tensors.Where(tensor => !tensor.Key.Contains('/') && (calibration is null || tensor.Key != CalibrationKey))
            .ToDictionary();
        var model = new QdfModel(
            settings,
            [.. file.List<string>("elements")],
            [.. file.List<QdfTarget>("targets")],
            weights
        )
        {
            Calibration = calibration,
            Metrics = [.. file.List<QdfMetric>("metrics")],
            History = [.. file.List<QdfEpoch>("history")],
            InitialEpoch = file.Added<QdfEpoch>("initialEpoch"),
            BestEpoch = file.Optional<int?>("bestEpoch"),
            Domain = file.Optional<TrainingDomain>("domain"),
        };
        string? cause = FindInconsistency(model);
        foreach (
            string name in cause is null && trunk is not null ? Heads.TrunkOf(model).Intersect(trunk.Weights.Keys) : []
        )
        {
            weights[name] = trunk!.Weights[name];
        }

        cause ??= FindMismatch(model)
            ?? (
                calibration is null || Fits(calibration, model)
                    ? null
                    : "its calibration does not fit its settings and targets."
            );
        return cause is null ? model : throw StorageErrors.Damaged(path, cause);
    }

    private static Calibration? ReadCalibration(TensorFile file, string path)
    {
        if (file.Added<CalibrationPart>(CalibrationKey) is not { } part)
        {
            return null;
        }

        WeightArray whitening = file.Tensors.GetValueOrDefault(CalibrationKey)
            ?? throw StorageErrors.Damaged(path, "its calibration is missing.");
        return new Calibration(whitening, part.LargestAtoms, [.. part.Factors]);
    }

    private static bool Fits(Calibration calibration, QdfModel model) =>
        calibration.Whitening.Shape.SequenceEqual([model.Configuration.Dimension, model.Configuration.Dimension])
        && Array.TrueForAll(calibration.Whitening.Values, float.IsFinite)
        && calibration.LargestAtoms > 0
        && calibration.Factors.Length == model.Targets.Length
        && calibration.Factors.All(factor => double.IsFinite(factor) && factor >= 0);

    private static string? FindInconsistency(QdfModel model)
    {
        int[] numbers =
        [
            .. model.Elements.Select(symbol =>
                Elements.TryGetAtomicNumber(symbol, out int number) && Elements.Symbol(number) == symbol ? number : 0
            ),
        ];
        if (numbers is [] or [0, ..] || !numbers.Distinct().Order().SequenceEqual(numbers))
        {
            return "its elements are not symbols by rising atomic number.";
        }

        if (
            model.Targets.IsEmpty
            || model.Targets.DistinctBy(target => target.Name, StringComparer.OrdinalIgnoreCase).Count()
                < model.Targets.Length
        )
        {
            return "it has no target, or one twice.";
        }

        if (
            model.Targets.Any(target =>
                (!target.ElementTerms.IsEmpty && target.ElementTerms.Length != numbers.Length)
                || !target.ElementTerms.Append(target.Scale).All(double.IsFinite)
            )
        )
        {
            return "a target's scale or element terms are not valid.";
        }

        bool Stray(QdfTarget target) =>
            target.AtomEnergies.Any(atom =>
                !model.Elements.Contains(atom.Key) || !double.IsFinite(atom.Value) || target.ElementTerms.IsEmpty
            );
        if (
            model.Targets.Count(target => target.HasForces) > (ModelFamilies.Of(model.Configuration).HasForces ? 1 : 0)
            || model.Targets.Any(Stray)
            || (model.Targets.Any(target => target.HasCharges) && !ModelFamilies.Of(model.Configuration).LearnsCharges)
        )
        {
            return "its targets have forces, charges or atom energies that the model cannot give.";
        }

        bool Uncounted(QdfTarget target) =>
            target.ElementTerms.IsEmpty
            || target
                .ElementTerms.Zip(numbers)
                .Any(entry => entry.First <= 0 || entry.First > entry.Second || !FreeAtom.Has(entry.Second));
        QdfTarget[] densities = [.. model.Targets.Where(target => target.IsDensity)];
        if (
            densities.Length > (ModelFamilies.Of(model.Configuration).LearnsDensities ? 1 : 0)
            || densities.Any(Uncounted)
        )
        {
            return "it has a density that the model cannot give.";
        }

        bool Misfits(QdfEpoch? epoch) =>
            epoch is not null
            && (
                epoch.TargetMae.Length != model.Targets.Length
                || (!epoch.TrainingMae.IsEmpty && epoch.TrainingMae.Length != model.Targets.Length)
            );
        return model.History.Append(model.InitialEpoch).Any(Misfits) ? "its history does not fit its targets." : null;
    }

    private sealed record CalibrationPart(int LargestAtoms, double[] Factors);
}
