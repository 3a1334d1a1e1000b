export enum Stage {
  Placed = "placed",
  Paid = "paid",
  Shipped = "shipped",
}

export interface Order {
  id: number;
  stage: Stage;
  items: string[];
}

export function readOrder(text: string): Order {
  return JSON.parse(text) as Order;
}

export function notify(order: Order): void {
  switch (order.stage) {
    case Stage.Placed:
      console.log("Thanks for your order.");
      break;
    case Stage.Paid:
      console.log("Here is your receipt.");
      break;
  }
}
