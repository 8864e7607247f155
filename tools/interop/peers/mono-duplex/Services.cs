using System;
using System.ServiceModel;

namespace Patterns
{
    [ServiceBehavior(InstanceContextMode = InstanceContextMode.PerSession, ConcurrencyMode = ConcurrencyMode.Reentrant)]
    public class Tab : ITab
    {
        int total;

        static ITabEvents Client => OperationContext.Current.GetCallbackChannel<ITabEvents>();

        public void Add(int price) => Client.Changed(total += price);
        public int Total() => total;
        public int Pay() => Client.Confirm(total) ? total : 0;
    }

    public class Till : ITill
    {
        static string lastNote = "";

        public int Charge(int price)
        {
            if (price < 0) throw new InvalidOperationException("secret");
            if (price > 100) throw new FaultException<Refusal>(new Refusal { Limit = 100 }, "Too dear");
            return price + 1;
        }

        public void Note(string text) => lastNote = text;
        public string LastNote() => lastNote;
    }
}
