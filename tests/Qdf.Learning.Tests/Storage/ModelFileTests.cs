using System.Text;
using System.Text.Json;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;
using Qdf.Learning.Training;
using static Qdf.Learning.Tests.Runs.Tiny;

namespace Qdf.Learning.Tests.Storage;

public class ModelFileTests
{
    private static readonly Lazy<byte[]> Stored = new(() =>
        Bytes(Train(Request(null, ("Preset", "Gcn"), ("Dimension", 2), ("Epochs", 1))))
    );

    private static readonly Checkpoint Saved = new(
        new QdfSettings(),
        new DataFingerprint(8, 1, 1, "Energy (eV)", "a", "b", "c", "d", null),
        new TrainerState(
            new Dictionary<string, WeightArray>
            {
                ["w"] = new([2, 1], [1.5f, float.NaN]),
                ["empty"] = new([0], []),
                ["scalar"] = new([], [3]),
            },
            new[] { 0.1 + 0.2, -0.0, double.Epsilon, double.MaxValue, double.PositiveInfinity, double.NaN }
                .Index()
                .ToDictionary(entry => $"Number{entry.Index}", entry => entry.Item),
            [new QdfEpoch(1, 0.5, 1e-4, 1.0 / 3, null, 2.0 / 3, [2.0 / 3])]
        )
    );

    [Theory]
    [MemberData(nameof(ResumeTests.AllPresets), MemberType = typeof(ResumeTests))]
    public void A_model_that_is_written_and_read_predicts_identically(QdfPreset preset)
    {
        QdfModel model = Train(Request(null, ("Preset", preset), ("Epochs", 2)));

        QdfModel read = Read(Bytes(model));

        using Predictor before = new(model, "cpu", 1),
            after = new(read, "cpu", 1);
        Assert.Equal(before.Values([.. Molecules()]), after.Values([.. Molecules()]));
        AssertSame(model, read);
        Assert.Equal((model.Domain, model.BestEpoch, "eV"), (read.Domain, read.BestEpoch, read.Targets[0].Unit));
        Assert.Equal(Bytes(model), Bytes(read));
    }

    [Fact]
    public void The_layout_is_that_of_safetensors()
    {
        using var stream = new MemoryStream();
        Safetensors.Write(
            stream,
            new Dictionary<string, string> { ["k"] = "v" },
            new Dictionary<string, WeightArray> { ["w"] = new([2, 1], [1, -2]) }
        );

        byte[] header =
            """{"__metadata__":{"k":"v"},"w":{"dtype":"F32","shape":[2,1],"data_offsets":[0,8]}}       """u8.ToArray();
        Assert.Equal([88, 0, 0, 0, 0, 0, 0, 0, .. header, 0, 0, 0x80, 0x3f, 0, 0, 0, 0xc0], stream.ToArray());
        AssertFails("NotAModel", () => Read(stream.ToArray()));
    }

    [Fact]
    public void A_flipped_bit_or_a_lost_end_is_called_damage()
    {
        byte[] original = Stored.Value;
        for (int at = 0; at < original.Length; at += 7)
        {
            byte[] flipped = [.. original];
            flipped[at] ^= 1;
            var problem = Assert.Throws<Chemistry.QdfException>(() => Read(flipped));
            Assert.Contains("damaged", problem.Message, StringComparison.Ordinal);
            AssertFails("DamagedFile", () => Read(original[..at]));
        }

        AssertFails("DamagedFile", () => Read([.. original, 0]));
    }

    [Theory]
    [InlineData("version", "3", "UnsupportedFileVersion", "version 3")]
    [InlineData("settings", "Novelty: 1", "UnsupportedFileVersion", "Novelty")]
    [InlineData("settings", "Preset: Gcn\nDimension: 3", "DamagedFile", "the settings call for")]
    [InlineData("elements", """["O","C","H"]""", "DamagedFile", "rising atomic number")]
    [InlineData("targets", "[]", "DamagedFile", "no target")]
    [InlineData(
        "targets",
        """[{"name":"E","unit":null,"growsWithSize":true,"elementTerms":[1]}]""",
        "DamagedFile",
        "element terms"
    )]
    [InlineData("history", "[null]", "DamagedFile", "empty entry")]
    [InlineData("metrics", "{", "DamagedFile", "'metrics'")]
    public void Metadata_is_checked_behind_a_valid_checksum(string key, string value, string errorId, string cause) =>
        Assert.Contains(
            cause,
            AssertFails(errorId, () => Read(Resealed((metadata, _) => metadata[key] = value))),
            StringComparison.Ordinal
        );

    [Fact]
    public void Weights_are_checked_behind_a_valid_checksum()
    {
        string Refusal(Action<Dictionary<string, WeightArray>> change) =>
            AssertFails("DamagedFile", () => Read(Resealed((_, tensors) => change(tensors))));

        Assert.Contains(
            "NaN",
            Refusal(tensors => tensors.Values.First().Values[0] = float.NaN),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "is missing",
            Refusal(tensors => tensors.Remove(tensors.Keys.First())),
            StringComparison.Ordinal
        );
        Assert.Contains("'extra'", Refusal(tensors => tensors["extra"] = new([1], [1])), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[4294967296,4294967296]", 0, "ModelTooLarge")]
    [InlineData("[268435456]", 1073741824, "DamagedFile")]
    [InlineData("[-1,-1]", 4, "DamagedFile")]
    public void A_claimed_size_is_refused_before_it_is_allocated(string shape, long end, string errorId)
    {
        byte[] header = Encoding.UTF8.GetBytes(
            """{"__metadata__":{"format":"qdf-model","version":"1"},"""
                + $$$""" "w":{"dtype":"F32","shape":{{{shape}}},"data_offsets":[0,{{{end}}}]}}"""
        );
        long before = GC.GetAllocatedBytesForCurrentThread();

        AssertFails(errorId, () => Read([.. BitConverter.GetBytes(header.LongLength), .. header]));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void A_checkpoint_keeps_every_number_and_is_not_taken_for_a_model()
    {
        TrainerState state = Checkpoint.Read(new MemoryStream(CheckpointBytes()), "c").State;

        Assert.All(Saved.State.Numbers, number =>
            Assert.Equal(
                BitConverter.DoubleToInt64Bits(number.Value),
                BitConverter.DoubleToInt64Bits(state.Numbers[number.Key])
            )
        );
        Assert.All(Saved.State.Tensors, tensor => Assert.Equal(tensor.Value.Values, state.Tensors[tensor.Key].Values));
        Assert.Equal(JsonSerializer.Serialize(Saved.State.History), JsonSerializer.Serialize(state.History));
        Assert.Contains(
            "checkpoint, not a model",
            AssertFails("CheckpointNotModel", () => Read(CheckpointBytes())),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Mutated_models_and_checkpoints_give_a_result_or_one_of_our_errors()
    {
        Assert.InRange(Mutations.Fuzz(Stored.Value, 1500, bytes => Read(bytes)), 1400, 1500);
        Assert.InRange(
            Mutations.Fuzz(CheckpointBytes(), 1000, bytes => Checkpoint.Read(new MemoryStream(bytes), "c")),
            900,
            1000
        );

        // With the checksum made good again, the checks behind it are reached too.
        foreach (
            (string key, string value) in Safetensors
                .Read(new MemoryStream(Stored.Value), "m", _ => { })
                .Metadata.Where(entry => entry.Value.Length > 64)
        )
        {
            int refused = Mutations.Fuzz(Encoding.UTF8.GetBytes(value), 200, bytes =>
                Read(Resealed((metadata, _) => metadata[key] = Encoding.UTF8.GetString(bytes)))
            );
            Assert.InRange(refused, 50, 200);
        }
    }

    private static QdfModel Read(byte[] bytes) => ModelFile.Read(new MemoryStream(bytes), "m.safetensors");

    private static byte[] CheckpointBytes()
    {
        using var stream = new MemoryStream();
        Saved.Write(stream);
        return stream.ToArray();
    }

    private static byte[] Resealed(Action<Dictionary<string, string>, Dictionary<string, WeightArray>> change)
    {
        var (metadata, tensors) = Safetensors.Read(new MemoryStream(Stored.Value), "m", _ => { });
        change(metadata, tensors);
        metadata["sha256"] = TensorFile.Checksum(metadata, tensors);
        using var stream = new MemoryStream();
        Safetensors.Write(stream, metadata, tensors);
        return stream.ToArray();
    }
}
