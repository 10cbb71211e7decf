global using static Qdf.Chemistry.Formats.DataErrors;
global using static Qdf.Chemistry.Formats.Words;
