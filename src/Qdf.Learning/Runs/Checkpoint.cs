using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>A trainer's state, with the settings and data that it is valid for.</summary>
internal sealed record Checkpoint(QdfSettings Settings, DataFingerprint Data, TrainerState State)
{
    public static Checkpoint Read(string path) => StoredFile.Read(path, stream => Read(stream, path));

    public static Checkpoint Read(Stream stream, string path)
    {
        TensorFile file = TensorFile.Read(stream, path, TensorFile.CheckpointKind);
        return new Checkpoint(
            file.ReadSettings(),
            file.Required<DataFingerprint>("data"),
            new TrainerState(
                file.Tensors,
                file.Required<Dictionary<string, double>>("numbers"),
                [.. file.List<QdfEpoch>("history")]
            )
        );
    }

    public void Write(string path) => AtomicFile.Write(path, Write);

    public void Write(Stream stream) =>
        TensorFile.Write(
            stream,
            TensorFile.CheckpointKind,
            Settings,
            new()
            {
                ["data"] = Data,
                ["numbers"] = State.Numbers,
                ["history"] = State.History,
            },
            State.Tensors
        );
}
