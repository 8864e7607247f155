using System.Runtime.Serialization;
using System.ServiceModel;

namespace Patterns
{
    [DataContract(Namespace = "urn:patterns")]
    public class Refusal
    {
        [DataMember] public int Limit;
    }

    public interface ITabEvents
    {
        [OperationContract(IsOneWay = true)] void Changed(int total);
        [OperationContract] bool Confirm(int total);
    }

    [ServiceContract(Namespace = "urn:patterns", SessionMode = SessionMode.Required, CallbackContract = typeof(ITabEvents))]
    public interface ITab
    {
        [OperationContract(IsOneWay = true)] void Add(int price);
        [OperationContract] int Total();
        /// <summary>Asks the client to confirm the total, and gives what was paid.</summary>
        [OperationContract] int Pay();
    }

    [ServiceContract(Namespace = "urn:patterns")]
    public interface ITill
    {
        [OperationContract, FaultContract(typeof(Refusal))] int Charge(int price);
        [OperationContract(IsOneWay = true)] void Note(string text);
        [OperationContract] string LastNote();
    }
}
