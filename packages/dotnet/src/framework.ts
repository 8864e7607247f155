// What the serializers see of .NET's own types. It is read like any other source.

const collection = (name: string, of = "IList<T>") => `public class ${name} : ${of} {}`;
const each = (names: string, declare: (name: string) => string) => names.split(/\s+/).map(declare).join("\n");
const classes = (names: string) => each(names, (name) => `public class ${name} {}`);
const structs = (names: string) => each(names, (name) => `public struct ${name} {}`);
const interfaces = (names: string) => each(names, (name) => `public interface ${name} {}`);

const tuples = Array.from({ length: 7 }, (_, last) => {
  const numbers = Array.from({ length: last + 1 }, (_, index) => index + 1);
  const fields = (prefix: string) => numbers.map((n) => `T${n} ${prefix}${n};`).join(" ");
  const parameters = numbers.map((n) => `T${n}`);
  return `[Serializable] public class Tuple<${parameters}> { ${fields("m_Item")} }
    [Serializable] public struct ValueTuple<${parameters}> { ${fields("Item")} }`;
});

export const FRAMEWORK: string = `
using System; using System.Collections; using System.Collections.Generic; using System.Runtime.Serialization;
using System.Xml.Serialization;
namespace System {
  ${structs("Void Boolean SByte Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 Single Double Decimal Char")}
  ${structs("DateTime DateTimeOffset TimeSpan Guid Nullable<T>")}
  ${classes("Object String Uri Enum ValueType")}
  ${interfaces("IAsyncResult IDisposable IAsyncDisposable ICloneable IComparable IComparable<T> IEquatable<T> IFormattable")}
  ${collection("Array", "IList")}
  ${tuples.join("\n")}
  [Serializable] public class MarshalByRefObject { object __identity; }
  [Serializable] public class EventArgs {}
  [Serializable] public class Version { int _Major, _Minor, _Build, _Revision; }
  [Serializable] public class Exception : ISerializable {}
  ${each("SystemException ApplicationException", (name) => `[Serializable] public class ${name} : Exception {}`)}
  ${each(
    `ArgumentException ArithmeticException FormatException InvalidCastException InvalidOperationException
    NotImplementedException NotSupportedException NullReferenceException TimeoutException UnauthorizedAccessException`,
    (name) => `[Serializable] public class ${name} : SystemException {}`,
  )}
  ${each("ArgumentNullException ArgumentOutOfRangeException", (name) => `[Serializable] public class ${name} : ArgumentException {}`)}
  ${each("DivideByZeroException OverflowException", (name) => `[Serializable] public class ${name} : ArithmeticException {}`)}
  public delegate void AsyncCallback();
  public delegate void EventHandler();
  public enum DayOfWeek { Sunday, Monday, Tuesday, Wednesday, Thursday, Friday, Saturday }
  public enum DateTimeKind { Unspecified, Utc, Local }
}
namespace System.Collections {
  public interface IEnumerable {}
  public interface ICollection : IEnumerable {}
  public interface IList : ICollection {}
  public interface IDictionary : ICollection {}
  ${each("ArrayList CollectionBase", (name) => collection(name, "IList"))}
  ${each("Hashtable SortedList DictionaryBase", (name) => collection(name, "IDictionary"))}
}
namespace System.Collections.Generic {
  public interface IEnumerable<T> : IEnumerable {}
  public interface ICollection<T> : IEnumerable<T> {}
  public interface IList<T> : ICollection<T> {}
  public interface IDictionary<TKey, TValue> : ICollection<KeyValuePair<TKey, TValue>> {}
  public interface ISet<T> : ICollection<T> {}
  ${each("IReadOnlyCollection IReadOnlyList", (name) => `public interface ${name}<T> : IEnumerable<T> {}`)}
  public interface IReadOnlyDictionary<TKey, TValue> : IEnumerable<KeyValuePair<TKey, TValue>> {}
  ${collection("List<T>")}
  ${each("HashSet<T> SortedSet<T> LinkedList<T>", (name) => collection(name, "ICollection<T>"))}
  ${each("Dictionary SortedDictionary SortedList", (name) => collection(`${name}<TKey, TValue>`, "IDictionary<TKey, TValue>"))}
  [Serializable] public struct KeyValuePair<TKey, TValue> { TKey key; TValue value; }
  [Serializable] public class Queue<T> { T[] _array; int _head, _tail, _size, _version; }
  [Serializable] public class Stack<T> { T[] _array; int _size, _version; }
}
namespace System.Collections.Concurrent {
  ${collection("ConcurrentDictionary<TKey, TValue>", "IDictionary<TKey, TValue>")}
  ${collection("ConcurrentBag<T>", "ICollection<T>")}
}
namespace System.Collections.ObjectModel {
  ${each("Collection<T> ObservableCollection<T> KeyedCollection<TKey,T>", (name) => collection(name))}
  [Serializable] public class ReadOnlyCollection<T> { IList<T> list; }
}
namespace System.Collections.Specialized {
  ${collection("StringCollection", "IList")}
  ${each("HybridDictionary ListDictionary OrderedDictionary", (name) => collection(name, "IDictionary"))}
  ${interfaces("INotifyCollectionChanged")}
}
namespace System.ComponentModel {
  ${interfaces("INotifyPropertyChanged INotifyPropertyChanging IDataErrorInfo INotifyDataErrorInfo IEditableObject")}
  ${collection("BindingList<T>")}
  public delegate void PropertyChangedEventHandler();
}
namespace System.ComponentModel.DataAnnotations { ${interfaces("IValidatableObject")} }
namespace System.Data { public class TypedTableBase<T> : DataTable {} ${each("DataSet DataTable", (name) => `public class ${name} : IXmlSerializable {}`)} }
namespace System.IO { ${classes("Stream")} }
namespace System.Net {
  public enum HttpStatusCode {
    Continue = 100, SwitchingProtocols, OK = 200, Created, Accepted, NonAuthoritativeInformation, NoContent, ResetContent,
    PartialContent, MultipleChoices = 300, Ambiguous = 300, MovedPermanently, Moved = 301, Found, Redirect = 302, SeeOther,
    RedirectMethod = 303, NotModified, UseProxy, Unused, TemporaryRedirect, RedirectKeepVerb = 307, BadRequest = 400,
    Unauthorized, PaymentRequired, Forbidden, NotFound, MethodNotAllowed, NotAcceptable, ProxyAuthenticationRequired,
    RequestTimeout, Conflict, Gone, LengthRequired, PreconditionFailed, RequestEntityTooLarge, RequestUriTooLong,
    UnsupportedMediaType, RequestedRangeNotSatisfiable, ExpectationFailed, UpgradeRequired = 426,
    InternalServerError = 500, NotImplemented, BadGateway, ServiceUnavailable, GatewayTimeout, HttpVersionNotSupported
  }
}
namespace System.Net.Security { public enum ProtectionLevel { None, Sign, EncryptAndSign } }
namespace System.Threading { ${structs("CancellationToken")} }
namespace System.Threading.Tasks { ${classes("Task Task<T>")} ${structs("ValueTask ValueTask<T>")} }
namespace System.Runtime.Serialization {
  ${interfaces("ISerializable IExtensibleDataObject IDeserializationCallback")}
  ${classes("ExtensionDataObject")}
  [DataContract(Namespace = "http://schemas.microsoft.com/2003/10/Serialization/Arrays")] struct KeyValue<K, V> {}
}
namespace System.ServiceModel {
  ${interfaces("IClientChannel IContextChannel ICommunicationObject")}
  ${classes("MessageHeader<T> ClientBase<T> DuplexClientBase<T>")}
  [DataContract] public class ExceptionDetail {
    [DataMember] string HelpLink, Message, StackTrace, Type;
    [DataMember] ExceptionDetail InnerException;
  }
  [XmlSchemaProvider("")] public class EndpointAddress10 : IXmlSerializable {}
  public enum SessionMode { Allowed, Required, NotAllowed }
  public enum InstanceContextMode { PerSession, PerCall, Single }
  public enum ConcurrencyMode { Single, Reentrant, Multiple }
  public enum TransactionFlowOption { NotAllowed, Allowed, Mandatory }
  public enum OperationFormatStyle { Document, Rpc }
  public enum OperationFormatUse { Literal, Encoded }
}
namespace System.ServiceModel.Channels {
  ${classes("Message")}
  public class WebSocketTransportSettings {
    public const string ConnectionOpenedAction = "http://schemas.microsoft.com/2011/02/session/onopen",
      BinaryMessageReceivedAction = "http://schemas.microsoft.com/2011/02/websockets/onbinarymessage",
      TextMessageReceivedAction = "http://schemas.microsoft.com/2011/02/websockets/ontextmessage";
  }
}
namespace System.ServiceModel.MsmqIntegration { ${classes("MsmqMessage<T>")} }
namespace System.ServiceModel.Syndication {
  ${each(
    ["Syndication", "Atom10", "Rss20"].map((format) => `${format}FeedFormatter ${format}ItemFormatter`).join(" "),
    (name) => `[XmlSchemaProvider("")] public class ${name} : IXmlSerializable {}`,
  )}
}
namespace System.ServiceModel.Web {
  public enum WebMessageFormat { Xml, Json }
  public enum WebMessageBodyStyle { Bare, Wrapped, WrappedRequest, WrappedResponse }
}
namespace System.Web.Services { ${classes("WebService")} }
namespace System.Web.Services.Description { public enum SoapBindingUse { Default, Encoded, Literal } }
namespace System.Web.Services.Protocols {
  ${classes("SoapHeader SoapUnknownHeader")}
  public enum SoapParameterStyle { Default, Bare, Wrapped }
  [Flags] public enum SoapHeaderDirection { In = 1, Out = 2, InOut = 3, Fault = 4 }
}
namespace System.Xml { ${classes("XmlQualifiedName XmlNode XmlElement XmlDocument XmlAttribute")} }
namespace System.Xml.Linq { ${classes("XElement")} }
namespace System.Xml.Schema { public enum XmlSchemaForm { None, Qualified, Unqualified } }
namespace System.Xml.Serialization { ${interfaces("IXmlSerializable")} ${classes("XmlSerializerNamespaces")} }
`;
