using Qdf.Benchmarks;
using Qdf.Learning.Settings;

// Arguments: the built module's folder, pwsh (or pwsh.dll), and the JSON file to write.
var work = Workload.Load();
var module = new ModuleRunner(args[0], args[1]);
var report = new Report(work.Name);
int threads = Environment.ProcessorCount;

double peak = report.Add("fmaPeak", "FMA peak, float32", FmaPeak.Measure(threads), "GFLOP/s");
report.Add("fmaPeakOneThread", "FMA peak, one thread", FmaPeak.Measure(1), "GFLOP/s");

QdfSettings reference = Presets.Load(QdfPreset.Reference) with { Device = "cpu" }, pair = Presets.Load(QdfPreset.Pair) with { Device = "cpu" };
double[] rates = Race.Run(
    new DenseContender(work, training: true),
    new TrainingContender(work, reference),
    new TrainingContender(work, reference with { Threads = 1 }),
    new TrainingContender(work, pair with { Kernels = KernelPath.Tensor }),
    new TrainingContender(work, pair),
    new TrainingContender(work, pair with { Threads = 1 }),
    new DenseContender(work, training: false));
const string Rate = "molecules/s";
double dense = report.Add("denseTrainingRate", "Dense form, training", rates[0], Rate);
double fast = report.Add("referenceTrainingRate", "Reference, training", rates[1], Rate);
report.Add("referenceTrainingRateOneThread", "Reference, one thread", rates[2], Rate);
report.Add("referenceGflops", "Reference, layer products achieved", fast * work.TrainingFlops(reference) / 1e9, $"GFLOP/s of {peak:F0}");
double plain = report.Add("pairTensorTrainingRate", "Pair on plain tensors, training", rates[3], Rate);
double tuned = report.Add("pairTrainingRate", "Pair, training", rates[4], Rate);
report.Add("pairTrainingRateOneThread", "Pair, one thread", rates[5], Rate);
report.Add("pairGflops", "Pair, layer products achieved", tuned * work.TrainingFlops(pair) / 1e9, $"GFLOP/s of {peak:F0}");
double densePrediction = report.Add("densePredictionRate", "Dense form, prediction", rates[6], Rate);

double denseEpoch = report.Add("denseEpochSeconds", "One dense epoch, at its rate", work.Data.Train.Count / dense, "s");
double? accurate = TrainingTimes.ToAccuracy(work, pair, kcalPerMol: 1.21, giveUpAfter: TimeSpan.FromSeconds(60));
report.Add("secondsToPaperAccuracy", "Pair, to 1.21 kcal/mol on validation", accurate, "s");
report.Add("trainingTenfoldTime", "Pair, an epoch of 10x the molecules", TrainingTimes.Epoch(work, pair, 1) / TrainingTimes.Epoch(work, pair, 10), "x the time");

double predicted = report.Add("predictionRate", "Invoke-QdfPrediction", module.PredictionRate(work), Rate);
ModuleRunner.Cost training = module.Train(work);
report.Add("trainingPeakMegabytes", "Start-QdfTraining, peak memory", training.Megabytes, "MB");
ModuleRunner.Cost tenth = module.Stream(work, 100_000), million = module.Stream(work, 1_000_000);
report.Add("streamingTenthPeakMegabytes", "100,000 from a file, peak memory", tenth.Megabytes, "MB");
report.Add("streamingPeakMegabytes", "1,000,000 from a file, peak memory", million.Megabytes, "MB");
report.Add("streamingRate", "1,000,000 from a file", 1e6 / million.Seconds, Rate);
report.Add("streamingTenfoldTime", "10x the molecules from a file", million.Seconds / tenth.Seconds, "x the time");
ModuleRunner.Cost small = module.Cluster(work, 1_000), large = module.Cluster(work, 10_000);
report.Add("largeInputSeconds", "One input of 10,000 atoms", large.Seconds, "s");
report.Add("largeInputTenfoldTime", "10,000 atoms over 1,000", large.Seconds / small.Seconds, "x the time");
report.Add("largeInputPeakMegabytes", "10,000 atoms, peak memory", large.Megabytes, "MB");

report.Add("referenceTraining", "referenceTraining", fast / dense, "(aim: 5 or more)");
report.Add("pairTraining", "pairTraining", tuned / plain, "(aim: 3 or more)");
report.Add("timeToPaperAccuracy", "timeToPaperAccuracy", accurate / denseEpoch, "(aim: 0.1 or less)");
report.Add("prediction", "prediction", predicted / densePrediction, "(aim: 50 or more)");
report.Write(args[2]);
