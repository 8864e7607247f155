using System;
using System.Collections.Generic;
using System.Runtime.Serialization;
using System.ServiceModel;

namespace Shop
{
    [DataContract]
    public class Order
    {
        [DataMember] public int Id { get; set; }
        /// <summary>With tax.</summary>
        [DataMember] public decimal Total { get; set; }
        [DataMember] public DateTime Created { get; set; }
    }

    [DataContract]
    public class Page<T>
    {
        [DataMember] public List<T> Items { get; set; }
    }

    [ServiceContract(Namespace = "urn:shop")]
    public interface IShop
    {
        [OperationContract] Order Place(string sku, int count);
        [OperationContract] Page<Order> Recent(int count);
    }

    [ServiceBehavior(InstanceContextMode = InstanceContextMode.PerCall)]
    public class ShopService : IShop
    {
        static readonly List<Order> orders = new List<Order>();

        public Order Place(string sku, int count)
        {
            if (count < 1) throw new FaultException("Order at least one.");
            var order = new Order { Id = orders.Count + 1, Total = 2.50m * count, Created = DateTime.UtcNow };
            orders.Insert(0, order);
            return order;
        }

        public Page<Order> Recent(int count)
        {
            return new Page<Order> { Items = orders.GetRange(0, Math.Min(count, orders.Count)) };
        }
    }
}
