using System; using System.Collections.Generic; using System.Runtime.Serialization; using System.ServiceModel;
using System.Threading.Tasks; using System.Web.Services; using System.Xml.Serialization; using Ids = System.Collections.Generic.List<long?>;
[assembly: ContractNamespace("urn:a", ClrNamespace = "A")]
namespace A {
  /// <summary>A page.</summary>
  [DataContract(Name = "{0}Page{#}"), KnownType(typeof(Page<int>.Entry))]
  public class Page<T> { [DataMember(Order = 1 << 1, EmitDefaultValue = false)] public T[] Items { get; set; } public class Entry { public Ids Ids; } }
  [Flags] public enum Rights : byte { Read = 1, Both = Read | 0x2 }
#if !OLD
  [Serializable] public struct Old { Dictionary<string, Rights> map; [NonSerialized] int x; }
#endif
  [MessageContract] public class Note { [MessageHeader] public Guid Id; [MessageBodyMember(Name = nameof(Id) + "2")] public Old Body; }
  public class Row { [XmlAttribute("n")] public int N; [XmlElement("a", typeof(int)), XmlElement("b", typeof(string))] public object[] Items; [System.ComponentModel.DefaultValue(Rights.Read)] public Rights R; }
  public interface IBack { [OperationContract(IsOneWay = true)] void Tell(string text); }
  [ServiceContract(Namespace = Names.Space, CallbackContract = typeof(IBack), SessionMode = SessionMode.Required)]
  public interface IA {
    [OperationContract, FaultContract(typeof(Old))] Task<Page<Rights>> GetAsync(int id);
    [OperationContract] Note Echo(Note note);
    [OperationContract, XmlSerializerFormat] int Move(ref Row row, out string text);
  }
  public static class Names { public const string Space = @"urn:""a"; }
  public class Asmx { [WebMethod] public Row Find(int id) { return $"{id:0}" == "" ? null : new Row(); } }
}
