import { expect, test } from "vitest";
import { OrderBook } from "../../../src/drone/pilot/order-book.js";

const order = (revision, visits = [1], orderId = "o1") => ({ orderId, revision, visits });
const answer = (book, given, lateS = 0) => {
  const screened = book.screen(given, lateS);
  return screened.reason ?? screened;
};

test.each([
  [order(2), 99, "settled"],
  [order(3), 0, "new"],
  [order(3), 0.001, "expired"],
  [order(1), 0, "outdated"],
  [order(1, [1], "o2"), 0, "new"],
])("after revision 2, %j that is %d s late is %s", (given, lateS, expected) => {
  const book = new OrderBook();
  book.accept(order(2));
  expect(answer(book, given, lateS)).toBe(expected);
});

test("a sortie that is closed takes only orders to come home, even if it was never accepted in this run", () => {
  const book = new OrderBook();
  book.accept(order(2));
  for (const orderId of ["o1", "o2"]) book.close(orderId);
  const given = [order(2), order(1, []), order(3), order(3, []), order(1, [1], "o2"), order(0, [], "o2")];
  expect(given.map((each) => answer(book, each))).toEqual([
    "settled",
    "outdated",
    "outdated",
    "settled",
    "outdated",
    "settled",
  ]);
});

test("a refusal stands for that very order alone", () => {
  const book = new OrderBook();
  book.refuse(order(1), { reason: "unable" });
  expect([order(1), order(1, [2]), order(2)].map((each) => answer(book, each))).toEqual(["unable", "new", "new"]);
});

test("the 64 sorties that were last heard of are remembered", () => {
  const book = new OrderBook();
  for (let count = 0; count < 64; count++) book.accept(order(1, [], `o${count}`));
  for (const orderId of ["o0", "o64"]) book.accept(order(2, [], orderId));
  expect(["o0", "o1", "o2"].map((orderId) => book.knows(orderId))).toEqual([true, false, true]);
});
