// A contract for each type, which takes a value and gives it back.
using System.Collections;
using System.Collections.ObjectModel;
using Shop.Xml;

namespace Shop;

[ServiceContract] public interface IEcho<T> { [OperationContract] T Echo(T value); }
[ServiceContract] public interface IEchoInt : IEcho<int>;
[ServiceContract] public interface IEchoString : IEcho<string>;
[ServiceContract] public interface IEchoByteArray : IEcho<byte[]>;
[ServiceContract] public interface IEchoGuid : IEcho<Guid>;
[ServiceContract] public interface IEchoDateTimeOffset : IEcho<DateTimeOffset>;
[ServiceContract] public interface IEchoDecimalOrNull : IEcho<decimal?>;
[ServiceContract] public interface IEchoInNoNamespace : IEcho<InNoNamespace>;
[ServiceContract] public interface IEchoLine : IEcho<Line>;
[ServiceContract] public interface IEchoEmpty : IEcho<Empty>;
[ServiceContract] public interface IEchoNumbers : IEcho<Numbers>;
[ServiceContract] public interface IEchoScalars : IEcho<Scalars>;
[ServiceContract] public interface IEchoNullables : IEcho<Nullables>;
[ServiceContract] public interface IEchoHasNames : IEcho<HasNames>;
[ServiceContract] public interface IEchoEscaped : IEcho<Escaped>;
[ServiceContract] public interface IEchoOrdered : IEcho<Ordered>;
[ServiceContract] public interface IEchoRequired : IEcho<Required>;
[ServiceContract] public interface IEchoSparse : IEcho<Sparse>;
[ServiceContract] public interface IEchoHidden : IEcho<Hidden>;
[ServiceContract] public interface IEchoAliased : IEcho<Aliased>;
[ServiceContract] public interface IEchoSplit : IEcho<Split>;
[ServiceContract] public interface IEchoConditional : IEcho<Conditional>;
[ServiceContract] public interface IEchoPoint : IEcho<Point>;
[ServiceContract] public interface IEchoPerson : IEcho<Person>;
[ServiceContract] public interface IEchoEmployee : IEcho<Employee>;
[ServiceContract] public interface IEchoSize : IEcho<Size>;
[ServiceContract] public interface IEchoVersioned : IEcho<Versioned>;
[ServiceContract] public interface IEchoNode : IEcho<Node>;
[ServiceContract] public interface IEchoTree : IEcho<Tree>;
[ServiceContract] public interface IEchoShape : IEcho<Shape>;
[ServiceContract] public interface IEchoNewer : IEcho<Newer>;
[ServiceContract] public interface IEchoBox : IEcho<Box>;
[ServiceContract] public interface IEchoColor : IEcho<Color>;
[ServiceContract] public interface IEchoSized : IEcho<Sized>;
[ServiceContract] public interface IEchoSmall : IEcho<Small>;
[ServiceContract] public interface IEchoRights : IEcho<Rights>;
[ServiceContract] public interface IEchoStatus : IEcho<Status>;
[ServiceContract] public interface IEchoTags : IEcho<Tags>;
[ServiceContract] public interface IEchoCart : IEcho<Cart>;
[ServiceContract] public interface IEchoPrices : IEcho<Prices>;
[ServiceContract] public interface IEchoBagOfLine : IEcho<Bag<Line>>;
[ServiceContract] public interface IEchoSetOfColor : IEcho<Set<Color>>;
[ServiceContract] public interface IEchoPlainList : IEcho<PlainList>;
[ServiceContract] public interface IEchoEnumerable : IEcho<Enumerable>;
[ServiceContract] public interface IEchoIntArray : IEcho<int[]>;
[ServiceContract] public interface IEchoListOfString : IEcho<List<string>>;
[ServiceContract] public interface IEchoIListOfLine : IEcho<IList<Line>>;
[ServiceContract] public interface IEchoIEnumerableOfGuid : IEcho<IEnumerable<Guid>>;
[ServiceContract] public interface IEchoListOfIntOrNull : IEcho<List<int?>>;
[ServiceContract] public interface IEchoPointOrNullArray : IEcho<Point?[]>;
[ServiceContract] public interface IEchoIntArrayArray : IEcho<int[][]>;
[ServiceContract] public interface IEchoListOfByteArray : IEcho<List<byte[]>>;
[ServiceContract] public interface IEchoHashSetOfLong : IEcho<HashSet<long>>;
[ServiceContract] public interface IEchoArrayList : IEcho<ArrayList>;
[ServiceContract] public interface IEchoHashtable : IEcho<Hashtable>;
[ServiceContract] public interface IEchoObservableCollectionOfColor : IEcho<ObservableCollection<Color>>;
[ServiceContract] public interface IEchoDictionaryOfStringInt : IEcho<Dictionary<string, int>>;
[ServiceContract] public interface IEchoIDictionaryOfIntLine : IEcho<IDictionary<int, Line>>;
[ServiceContract] public interface IEchoDictionaryOfColorListOfLine : IEcho<Dictionary<Color, List<Line>>>;
[ServiceContract] public interface IEchoSortedListOfStringDateTimeOrNull : IEcho<SortedList<string, DateTime?>>;
[ServiceContract] public interface IEchoKeyValuePairOfStringLine : IEcho<KeyValuePair<string, Line>>;
[ServiceContract] public interface IEchoTupleOfIntLine : IEcho<Tuple<int, Line>>;
[ServiceContract] public interface IEchoTupleIntString : IEcho<(int, string)>;
[ServiceContract] public interface IEchoReadOnlyCollectionOfInt : IEcho<ReadOnlyCollection<int>>;
[ServiceContract] public interface IEchoVersion : IEcho<System.Version>;
[ServiceContract] public interface IEchoExceptionDetail : IEcho<ExceptionDetail>;
[ServiceContract] public interface IEchoPageOfInt : IEcho<Page<int>>;
[ServiceContract] public interface IEchoPageOfLine : IEcho<Page<Line>>;
[ServiceContract] public interface IEchoPageOfPageOfLine : IEcho<Page<Page<Line>>>;
[ServiceContract] public interface IEchoPageOfListOfPageOfInt : IEcho<Page<List<Page<int>>>>;
[ServiceContract] public interface IEchoPageOfDictionaryOfStringLine : IEcho<Page<Dictionary<string, Line>>>;
[ServiceContract] public interface IEchoPairOfIntOrNullObject : IEcho<Pair<int?, object>>;
[ServiceContract] public interface IEchoPairOfMappedSquareHasNames : IEcho<Pair<Mapped.Square, HasNames>>;
[ServiceContract] public interface IEchoIndexOfGuidLine : IEcho<Index<Guid, Line>>;
[ServiceContract] public interface IEchoMaybeOfColor : IEcho<Maybe<Color>>;
[ServiceContract] public interface IEchoLinePage : IEcho<LinePage>;
[ServiceContract] public interface IEchoResultOfLine : IEcho<Result<Line>>;
[ServiceContract] public interface IEchoOuterInner : IEcho<Outer.Inner>;
[ServiceContract] public interface IEchoHolderOfIntEntry : IEcho<Holder<int>.Entry>;
[ServiceContract] public interface IEchoHolderOfLineBothOfString : IEcho<Holder<Line>.Both<string>>;
[ServiceContract] public interface IEchoLegacy : IEcho<Legacy>;
[ServiceContract] public interface IEchoOnLegacy : IEcho<OnLegacy>;
[ServiceContract] public interface IEchoPlain : IEcho<Plain>;
[ServiceContract] public interface IEchoInitialized : IEcho<Initialized>;
[ServiceContract] public interface IEchoOnPlain : IEcho<OnPlain>;
[ServiceContract] public interface IEchoPlainStruct : IEcho<PlainStruct>;
[ServiceContract] public interface IEchoMappedMappedPlain : IEcho<Mapped.MappedPlain>;
[ServiceContract] public interface IEchoGrenMa : IEcho<Größen.Maß>;

[ServiceContract(Namespace = "urn:xml:simple"), XmlSerializerFormat] public interface IXmlSimple { [OperationContract] Simple Echo(Simple value); }
[ServiceContract(Namespace = "urn:xml:values"), XmlSerializerFormat] public interface IXmlValues { [OperationContract] Values Echo(Values value); }
[ServiceContract(Namespace = "urn:xml:typed"), XmlSerializerFormat] public interface IXmlTyped { [OperationContract] Typed Echo(Typed value); }
[ServiceContract(Namespace = "urn:xml:named"), XmlSerializerFormat] public interface IXmlNamed { [OperationContract] Named Echo(Named value); }
[ServiceContract(Namespace = "urn:xml:rooted"), XmlSerializerFormat] public interface IXmlRooted { [OperationContract] Rooted Echo(Rooted value); }
[ServiceContract(Namespace = "urn:xml:attributed"), XmlSerializerFormat] public interface IXmlAttributed { [OperationContract] Attributed Echo(Attributed value); }
[ServiceContract(Namespace = "urn:xml:texted"), XmlSerializerFormat] public interface IXmlTexted { [OperationContract] Texted Echo(Texted value); }
[ServiceContract(Namespace = "urn:xml:mixed"), XmlSerializerFormat] public interface IXmlMixed { [OperationContract] Mixed Echo(Mixed value); }
[ServiceContract(Namespace = "urn:xml:specified"), XmlSerializerFormat] public interface IXmlSpecified { [OperationContract] Specified Echo(Specified value); }
[ServiceContract(Namespace = "urn:xml:defaults"), XmlSerializerFormat] public interface IXmlDefaults { [OperationContract] Defaults Echo(Defaults value); }
[ServiceContract(Namespace = "urn:xml:inorder"), XmlSerializerFormat] public interface IXmlInOrder { [OperationContract] InOrder Echo(InOrder value); }
[ServiceContract(Namespace = "urn:xml:arrays"), XmlSerializerFormat] public interface IXmlArrays { [OperationContract] Arrays Echo(Arrays value); }
[ServiceContract(Namespace = "urn:xml:wrapped"), XmlSerializerFormat] public interface IXmlWrapped { [OperationContract] Wrapped Echo(Wrapped value); }
[ServiceContract(Namespace = "urn:xml:flat"), XmlSerializerFormat] public interface IXmlFlat { [OperationContract] Flat Echo(Flat value); }
[ServiceContract(Namespace = "urn:xml:choice"), XmlSerializerFormat] public interface IXmlChoice { [OperationContract] Choice Echo(Choice value); }
[ServiceContract(Namespace = "urn:xml:choices"), XmlSerializerFormat] public interface IXmlChoices { [OperationContract] Choices Echo(Choices value); }
[ServiceContract(Namespace = "urn:xml:choicearray"), XmlSerializerFormat] public interface IXmlChoiceArray { [OperationContract] ChoiceArray Echo(ChoiceArray value); }
[ServiceContract(Namespace = "urn:xml:open"), XmlSerializerFormat] public interface IXmlOpen { [OperationContract] Open Echo(Open value); }
[ServiceContract(Namespace = "urn:xml:animal"), XmlSerializerFormat] public interface IXmlAnimal { [OperationContract] Animal Echo(Animal value); }
[ServiceContract(Namespace = "urn:xml:tone"), XmlSerializerFormat] public interface IXmlTone { [OperationContract] Tone Echo(Tone value); }
[ServiceContract(Namespace = "urn:xml:days"), XmlSerializerFormat] public interface IXmlDays { [OperationContract] Days Echo(Days value); }
[ServiceContract(Namespace = "urn:xml:genericofint"), XmlSerializerFormat] public interface IXmlGenericOfInt { [OperationContract] Generic<int> Echo(Generic<int> value); }
[ServiceContract(Namespace = "urn:xml:genericofsimple"), XmlSerializerFormat] public interface IXmlGenericOfSimple { [OperationContract] Generic<Simple> Echo(Generic<Simple> value); }
[ServiceContract(Namespace = "urn:xml:patternedofstring"), XmlSerializerFormat] public interface IXmlPatternedOfString { [OperationContract] Patterned<string> Echo(Patterned<string> value); }
[ServiceContract(Namespace = "urn:xml:loose"), XmlSerializerFormat] public interface IXmlLoose { [OperationContract] Loose Echo(Loose value); }
[ServiceContract(Namespace = "urn:xml:struct"), XmlSerializerFormat] public interface IXmlStruct { [OperationContract] Struct Echo(Struct value); }
[ServiceContract(Namespace = "urn:xml:simplearray"), XmlSerializerFormat] public interface IXmlSimpleArray { [OperationContract] Simple[] Echo(Simple[] value); }
[ServiceContract(Namespace = "urn:xml:listofint"), XmlSerializerFormat] public interface IXmlListOfInt { [OperationContract] List<int> Echo(List<int> value); }
