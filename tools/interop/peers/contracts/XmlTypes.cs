// One type or more for each of XmlSerializer's rules.
using System.ComponentModel;
using System.Xml;
using System.Xml.Schema;
using System.Xml.Serialization;

namespace Shop { public partial class Split { [DataMember] public string A; } }

namespace Shop.Xml
{
    public class Simple { public string Z { get; set; } public int B; public int? A; public string Y; public int NotSent { get; } [XmlIgnore] public int Ignored; }
    public class Values { public Guid A; public char B; public decimal C; public DateTime D; public byte[] E; public ulong F; public bool G; public XmlQualifiedName H; }
    public class Typed { [XmlElement(DataType = "date")] public DateTime A; [XmlElement(DataType = "hexBinary")] public byte[] B; [XmlElement(DataType = "token")] public string C; }
    [XmlType("Other", Namespace = "urn:other")] public class Named { [XmlElement("b", IsNullable = true)] public string A; [XmlElement(Form = XmlSchemaForm.Unqualified)] public int C; [XmlElement(Namespace = "urn:far")] public Simple D; }
    [XmlRoot("root", Namespace = "urn:root")] public class Rooted { public int A; }
    public class Attributed { [XmlAttribute] public int Id; [XmlAttribute("n")] public string Name; [XmlAttribute(Namespace = "urn:far")] public string Far; [XmlAttribute] public Tone Tone; public int Child; }
    public class Texted { [XmlAttribute] public string Unit; [XmlText] public decimal Value; }
    public class Mixed { public int Bold; [XmlText] public string Text; }
    public class Specified { public int A; [XmlIgnore] public bool ASpecified; [XmlAttribute] public bool B; [XmlIgnore] public bool BSpecified; }
    public class Defaults { [DefaultValue(3)] public int A = 3; [DefaultValue("x")] public string B = "x"; [DefaultValue(Tone.Dark)] public Tone C = Tone.Dark; [XmlAttribute, DefaultValue(true)] public bool D = true; }
    public class InOrder { [XmlElement(Order = 2)] public int A; [XmlArray(Order = 0)] public int[] B; [XmlElement(Order = 1)] public int C { get; set; } }
    public class Arrays { public int[] A; public List<string> B { get; } = new(); public Simple[] C; public int?[] D; public int[][] E; public List<Tone> F; }
    public class Wrapped { [XmlArray("all"), XmlArrayItem("one", IsNullable = false)] public string[] A; [XmlArray(IsNullable = true, Namespace = "urn:far")] public List<Named> B; }
    public class Flat { [XmlElement("n")] public int[] A; [XmlElement] public List<Simple> B; }
    public class Choice { [XmlElement("i", typeof(int)), XmlElement("s", typeof(string))] public object Item; }
    public class Choices { [XmlElement(typeof(int)), XmlElement(typeof(Simple))] public object[] Items; }
    public class ChoiceArray { [XmlArrayItem("i", typeof(int)), XmlArrayItem("s", typeof(string))] public object[] Items; }
    public class Open { public int A; [XmlAnyElement] public XmlElement[] Any; [XmlAnyAttribute] public XmlAttribute[] Others; }
    [XmlInclude(typeof(Dog))] public abstract class Animal { public string Name; }
    public class Dog : Animal { [XmlAttribute] public bool Good; public int Tricks; }
    public enum Tone { [XmlEnum("light")] Light = 4, Dark, [XmlIgnore] Unused }
    [Flags] public enum Days { Mon = 1, Tue = 2 }
    public class Generic<T> { public T Value; }
    [XmlType("{T}Holder")] public class Patterned<T> { public T Value; }
    public class Loose { public object Any; }
    public struct Struct { public int A; }
    public class Encoded { public int A; [SoapElement("b")] public string B; public int[] C; }
}
