// The values that src/samples.fixture.ts has too. Each side checks what it gets against its own, and sends its own,
// so a fault that an echo would undo still shows.
using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;

namespace Interop
{
    public static class Samples
    {
        static readonly Guid Id = new Guid("6f9619ff-8b86-d011-b42d-00c04fc964ff");

        public static Integers[] Integers() => new[]
        {
            new Integers { SByte = sbyte.MinValue, Short = short.MinValue, Int = int.MinValue, Long = long.MinValue },
            new Integers
            {
                Boolean = true, SByte = sbyte.MaxValue, Byte = byte.MaxValue, Short = short.MaxValue, UShort = ushort.MaxValue,
                Int = int.MaxValue, UInt = uint.MaxValue, Long = long.MaxValue, ULong = ulong.MaxValue,
            },
            new Integers { SByte = -1, Byte = 1, Short = 128, UShort = 32768, Int = -129, UInt = 2147483648, Long = 9007199254740993, ULong = 1 },
        };

        public static Reals Reals()
        {
            var zero = BitConverter.Int64BitsToDouble(long.MinValue);
            var doubles = new[]
            {
                0, zero, 0.5, 0.1, 1.0 / 3, 9.5367431640625e-7, 4294967296, 1e21, double.MaxValue, double.Epsilon,
                double.PositiveInfinity, double.NegativeInfinity, double.NaN,
            };
            return new Reals
            {
                Floats = new[] { 0, (float)zero, 0.1f, 16777216, float.MaxValue, float.Epsilon, float.NegativeInfinity, float.NaN },
                Doubles = doubles,
                // Outside an array record, .NET's binary writer drops the sign of a zero.
                Singly = doubles.Skip(2).Select(value => (double?)value).ToArray(),
                Decimals = new[] { 0m, 1.50m, -0.0000000000000000000000000001m, decimal.MaxValue, decimal.MinValue, 1234567890.1234567890123456780m },
            };
        }

        public static Texts Texts() => new Texts
        {
            Strings = new[] { "", " ", "  lead and trail\t", "a\r\nb\rc\nd", "<&>\"']]>", "h\u00e9llo \u4e16\u754c \U0001F600", "\u0001\u001f", "true", null },
            Chars = new[] { '\0', 'A', '\ud800', '\uffff' },
            Guids = new[] { Guid.Empty, Id },
            Uri = new Uri("http://example.com/a?b=c&d=e"),
            Bytes = new[] { new byte[0], new byte[] { 0 }, new byte[] { 255, 0, 13, 10 }, Enumerable.Range(0, 70000).Select(i => (byte)i).ToArray() },
        };

        public static Times Times() => new Times
        {
            Dates = new[]
            {
                DateTime.MinValue, DateTime.MaxValue, new DateTime(2024, 2, 29, 13, 45, 0, DateTimeKind.Utc),
                new DateTime(1969, 12, 31, 23, 59, 59, DateTimeKind.Utc).AddTicks(1234567), new DateTime(2024, 5, 31, 1, 2, 3).AddTicks(1),
            },
            Offsets = new[]
            {
                new DateTimeOffset(2024, 5, 31, 13, 45, 0, TimeSpan.FromMinutes(330)).AddTicks(1234567),
                new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.FromHours(-14)), DateTimeOffset.MinValue,
            },
            Spans = new[] { TimeSpan.Zero, TimeSpan.FromTicks(1), TimeSpan.FromMinutes(-90), TimeSpan.FromDays(2), TimeSpan.MaxValue },
        };

        public static SchemaTypes SchemaTypes() => new SchemaTypes
        {
            Date = new DateTime(2024, 2, 29), Integer = "-123456789012345678901234567890", Time = new DateTime(1, 1, 1, 13, 45, 1, DateTimeKind.Utc),
        };

        public static Choices Choices() => new Choices
        {
            Colors = new[] { Color.Red, Color.Green, Color.DarkBlue },
            Rights = new[] { (Access)0, Access.Write, Access.Read | Access.Delete },
        };

        public static Collections Collections() => new Collections
        {
            Lengths = new[] { new int[0], new[] { 7 }, new[] { -1, 70000 } },
            Booleans = new[] { true, false },
            Holes = new List<int?> { 1, null },
            MaybeColors = new List<Color?> { null, Color.Green },
            Counts = new Dictionary<string, int> { { "a", 1 }, { "", 0 } },
            Shapes = new Dictionary<int, Shape> { { 1, new Circle { Name = "c", Radius = 2 } }, { 2, null } },
            Maybe = new Dictionary<Guid, int?> { { Id, null } },
            Groups = new Dictionary<string, string[]> { { "g", new[] { "x", "y" } } },
            Tags = new Tags { "one", "two" },
            Stock = new Stock { { "bolt", 40 } },
        };

        public static Blanks Blanks() => new Blanks { Empty = "" };

        public static Variants Variants() => new Variants
        {
            Shapes = new[] { new Shape { Name = "plain" }, new Circle { Name = "c", Radius = 1.5 }, new Square { Name = "s", Side = 4 }, null },
            Objects = new object[]
            {
                null, "text", true, 5, (short)5, 5L, 2.0, 0.1f, 1.50m, 'x', Id, TimeSpan.FromHours(1), new byte[] { 1, 2 },
                new DateTime(2024, 1, 2, 3, 4, 5, DateTimeKind.Utc), new Circle { Name = "boxed", Radius = 3 }, Color.Green,
            },
        };

        public static Node Graph()
        {
            var first = new Node { Name = "first" };
            first.Next = first.Other = new Node { Name = "second", Next = first };
            return first;
        }

        public static Versioned Versioned() => new Versioned { Added = "before", Kept = "kept", Later = new Circle { Name = "after", Radius = 1 } };

        // XmlSerializer turns a time into the local one, and gives it a date.
        public static SchemaTypes CheckSchemaTypes(SchemaTypes actual)
        {
            actual.Time = new DateTime(actual.Time.ToUniversalTime().TimeOfDay.Ticks, DateTimeKind.Utc);
            return Check(actual, SchemaTypes());
        }

        /// Throws unless the two are equal in every bit, and gives the expected one.
        public static T Check<T>(T actual, T expected)
        {
            string got = Describe(actual, new List<object>()), wanted = Describe(expected, new List<object>());
            if (got == wanted) return expected;
            var from = Math.Max(0, got.Zip(wanted, (a, b) => a == b).TakeWhile(same => same).Count() - 60);
            Func<string, string> excerpt = text => Uri.EscapeDataString(text.Substring(from, Math.Min(140, text.Length - from)));
            throw new InvalidOperationException("Expected " + excerpt(wanted) + " but got " + excerpt(got));
        }

        static string Describe(object value, List<object> seen)
        {
            if (value == null) return "null";
            var type = value.GetType();
            if (value is double d) return double.IsNaN(d) ? "NaN" : "double " + BitConverter.DoubleToInt64Bits(d);
            if (value is float f) return float.IsNaN(f) ? "NaNf" : "float " + BitConverter.ToInt32(BitConverter.GetBytes(f), 0);
            if (value is char c) return "char " + (int)c;
            if (value is DateTime || value is DateTimeOffset) return ((IFormattable)value).ToString("o", CultureInfo.InvariantCulture);
            if (type.IsValueType && !type.IsGenericType || value is string || value is Uri)
                return type.Name + "(" + Convert.ToString(value, CultureInfo.InvariantCulture) + ")";
            if (value is IEnumerable items) return "[" + string.Join(",", items.Cast<object>().Select(item => Describe(item, seen))) + "]";
            if (type.IsGenericType) return string.Join(":", type.GetProperties().Select(part => Describe(part.GetValue(value), seen)));
            if (seen.Contains(value)) return "#" + seen.IndexOf(value);
            seen.Add(value);
            return type.Name + "{" + string.Join(",", type.GetFields().Select(field => field.Name + "=" + Describe(field.GetValue(value), seen))) + "}";
        }
    }
}
