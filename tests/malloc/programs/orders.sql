-- In memory, so that every page and every sorter's record is malloc's.
CREATE TABLE orders AS
WITH RECURSIVE ids(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM ids WHERE id < 20000 * @size)
SELECT id,
       'customer ' || (id * 7919 % 5003) AS customer,
       json_object('item', printf('%.*c', id % 60, 'x'), 'price', id % 997) AS detail
FROM ids;
CREATE INDEX by_customer ON orders(customer, detail);
UPDATE orders SET detail = json_set(detail, '$.note', upper(customer)) WHERE id % 3 = 0;
DELETE FROM orders WHERE id % 7 = 0;
SELECT customer, sum(json_extract(detail, '$.price')), length(group_concat(detail))
FROM orders GROUP BY customer ORDER BY 2, 1;
