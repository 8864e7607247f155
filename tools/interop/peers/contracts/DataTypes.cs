// One type or more for each of DataContractSerializer's rules.
using System.Collections;
using System.Collections.ObjectModel;
using System.ComponentModel;
using Lines = System.Collections.Generic.List<Shop.Line>;
using Member = System.Runtime.Serialization.DataMemberAttribute;
using Rs = System.Runtime.Serialization;
using static Shop.Names;

[assembly: ContractNamespace("urn:mapped", ClrNamespace = "Shop.Mapped")]
[assembly: ContractNamespace("urn:global")]

[DataContract] public class InNoNamespace { [DataMember] public int A; }

namespace Shop
{
    public static class Names
    {
        public const string Root = "http://shop.example" + "/", Edition = @"v""2";
        public const string Orders = $"{Root}orders/{nameof(Shop.Line)}";
        public const int First = 1 << 2, Second = (First | 1) * 2;
    }

    /// <summary>One row of an <c>Order</c>.</summary>
    [DataContract] public class Line { /** <summary>How many &amp; more.</summary> */ [DataMember] public int Qty { get; set; } [DataMember] public string? Sku { get; set; } }
    [DataContract] public class Empty { public int NotSent; }
    [DataContract]
    public class Numbers
    {
        [DataMember] public sbyte A; [DataMember] public byte B; [DataMember] public short C; [DataMember] public ushort D;
        [DataMember] public int E, F; [DataMember] public uint G; [DataMember] public long H; [DataMember] public UInt64 I;
        [DataMember] public float J; [DataMember] public System.Double K; [DataMember] public global::System.Decimal L;
    }
    [DataContract]
    public class Scalars
    {
        [DataMember] public bool A; [DataMember] public char B; [DataMember] public Guid C; [DataMember] public Uri D;
        [DataMember] public DateTime E; [DataMember] public DateTimeOffset F; [DataMember] public TimeSpan G;
        [DataMember] public byte[] H; [DataMember] public System.Xml.XmlQualifiedName I; [DataMember] public DayOfWeek J;
    }
    [DataContract] public class Nullables { [DataMember] public int? A; [DataMember] public Nullable<DateTime> B; [DataMember] public Color? C; [DataMember] public Point? D; [DataMember] public Line? E; }
    [DataContract(Name = "Renamed", Namespace = Orders)] public class HasNames { [DataMember(Name = nameof(Line.Qty) + "2")] public int A; [DataMember(Name = "with space")] public string B; }
    [DataContract(Name = "1st class", Namespace = "")] public class Escaped { [DataMember] public int @class, Größe; }
    [DataContract]
    public class Ordered
    {
        [DataMember(Order = Second)] public int A; [DataMember(Order = First)] public int Z; [DataMember(Order = First)] public int Y;
        [DataMember] public int b; [DataMember] public int C; [DataMember] public int _d; [DataMember(Order = 0)] public int E;
    }
    [DataContract] public class Required { [DataMember(IsRequired = true)] public int A; [DataMember(IsRequired = true)] public string B; }
    [DataContract] public class Sparse { [DataMember(EmitDefaultValue = false)] public int A; [DataMember(EmitDefaultValue = false)] public string B; }
    [DataContract]
    public class Hidden
    {
        [DataMember] private int a; [DataMember] internal string B { get; private set; } [DataMember] public readonly int C;
        [DataMember] public static int NotSent;
        public Hidden(int a) => this.a = a;
        public int this[int index] { get => a; set { } }
        public static implicit operator int(Hidden hidden) => hidden.a;
        public static bool operator <(Hidden x, Hidden y) { return $"{x.a:0}}}{(x.a > 1 ? "}" : '"')}" == """ "}" """; }
        public static bool operator >(Hidden x, Hidden y) => new Dictionary<int, Tuple<int, int, int>>().Count > 1;
        ~Hidden() { /* } */ }
    }
    [Rs.DataContractAttribute] public class Aliased { [Member] public Lines Lines; [@Member(Name = Edition)] public int V; }
    [DataContract] public partial class Split { [DataMember] public int B; }
    [DataContract]
    public class Conditional
    {
#if WITH_DISCOUNTS && !(NETFRAMEWORK || false)
        [DataMember] public decimal Discount;
#elif NET8_0_OR_GREATER
        this isn't C#
#else
        [DataMember] public int Other;
#endif
#if NET8_0_OR_GREATER
        [DataMember] public int Modern;
#endif
    }
    [DataContract] public struct Point { [DataMember] public int X, Y; }
    [DataContract] public record Person([property: DataMember] string Name, [property: DataMember(Order = 1)] int Age, int NotSent);
    [DataContract] public record Employee(string Name, int Age, [property: DataMember] long Badge) : Person(Name, Age, 0);
    [DataContract] public readonly record struct Size([property: DataMember] double Width);
    [DataContract] public class Versioned : IExtensibleDataObject { [DataMember] public int A; public ExtensionDataObject ExtensionData { get; set; } }
    [DataContract(IsReference = true)] public class Node { [DataMember] public Node Next; [DataMember] public int Id; }
    [DataContract] public class Tree { [DataMember] public List<Tree> Children; }

    [DataContract, KnownType(typeof(Circle)), KnownType(typeof(Mapped.Square))] public abstract class Shape { [DataMember] public virtual string Name { get; set; } }
    [DataContract, KnownType(typeof(Ring))] public class Circle : Shape { [DataMember] public double Radius; [DataMember] public override string Name { get; set; } }
    [DataContract] public class Ring : Circle { [DataMember] public double Inner; }
    [DataContract] public class Older { [DataMember(IsRequired = true)] public int Same; }
    [DataContract] public class Newer : Older { [DataMember(Name = "Same")] public int Again; }
    [DataContract, KnownType(typeof(Line))] public class Box { [DataMember] public object Any; [DataMember] public IComparable Comparable; [DataMember] public IReadOnlyList<int> List; }

    public enum Color { Red, Green, Blue }
    public enum Sized : long { Low = -1, Next, High = long.MaxValue, Shifted = 1L << 40 }
    public enum Small : byte { A = 1, B, [NonSerialized] C, D = (byte)'d', E = unchecked((byte)~1) }
    [Flags] public enum Rights { None = 0, Read = 1, Write = 0b10, Both = Read | Rights.Write, Admin = 0x1_0 }
    [DataContract(Name = "State", Namespace = "urn:states")] public enum Status { [EnumMember(Value = "on hold")] Held = 3, NotSent, [EnumMember] Done }

    [CollectionDataContract] public class Tags : List<string> { }
    [CollectionDataContract(Name = "Basket", Namespace = "urn:baskets", ItemName = "Entry")] public class Cart : Collection<Line> { }
    [CollectionDataContract(ItemName = "Price", KeyName = "Sku", ValueName = "Amount")] public class Prices : Dictionary<string, decimal> { }
    [CollectionDataContract] public class Bag<T> : List<T> { }
    [CollectionDataContract(Name = "{0}Set{#}", IsReference = true)] public class Set<T> : HashSet<T> { }
    public class PlainList : List<Line> { public int NotSent { get; set; } }
    public class Enumerable : IEnumerable<int>
    {
        readonly List<int> items = [];
        public void Add(int item) => items.Add(item);
        public IEnumerator<int> GetEnumerator() => items.GetEnumerator();
        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }

    [DataContract] public class Page<T> { [DataMember] public T[] Items; [DataMember] public int Total; }
    [DataContract] public class Pair<A, B> { [DataMember] public A Left; [DataMember] public B Right; }
    [DataContract(Name = "{1}By{0}")] public class Index<K, V> { [DataMember] public Dictionary<K, V> Entries; }
    [DataContract] public struct Maybe<T> where T : struct { [DataMember] public T? Value; }
    [DataContract] public class LinePage : Page<Line> { [DataMember] public bool More; }
    [DataContract, KnownType(typeof(Success<Line>))] public class Result<T> { [DataMember] public int Code; }
    [DataContract] public class Success<T> : Result<T> { [DataMember] public T Value; }
    public class Outer
    {
        [DataContract] public class Inner { [DataMember] public Kind Kind; [DataMember] public Deep<int> Deep; }
        [DataContract] public class Deep<T> { [DataMember] public T Value; }
        public enum Kind { One }
    }
    public class Holder<T>
    {
        [DataContract] public class Entry { [DataMember] public T Value; [DataMember] public Mode Mode; }
        [DataContract] public class Both<U> { [DataMember] public Entry First; [DataMember] public U Second; }
        public enum Mode { On }
    }

    [Serializable] public class Legacy { public int A; private string b; [NonSerialized] public int C; [OptionalField] public long D; public int Auto { get; set; } [field: NonSerialized] public int Skipped { get; set; } [field: NonSerialized] public event PropertyChangedEventHandler Changed; }
    [DataContract] public class OnLegacy : Legacy { [DataMember] public int More; }
    public class Plain
    {
        public int A; public readonly int NotSent; public string B { get; set; } public int C { get; private set; } public int D => 1;
        [IgnoreDataMember] public int E { get; set; } internal int F { get; set; } public int G { get; init; }
    }
    public class Initialized { public int Count { get; set; } = 5; public List<string> Filled { get; } = new List<string>(); }
    public class OnPlain : Plain { public DateTime When { get; set; } }
    public struct PlainStruct { public Guid Id; }
    [DataContract] public class Problem { [DataMember] public string Text; }
}

namespace Shop.Mapped
{
    [DataContract] public class Square : Shape { [DataMember] public int Side; }
    public class MappedPlain { public Unmapped A; public Kept B; }
    [Serializable] public class Unmapped { public int A; }
    public enum Kept { A }
}

namespace Shop.Größen { [DataContract] public class Maß { [DataMember] public int Wert; } }
