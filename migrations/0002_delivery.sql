-- The delivery of alerts. Without these tables, receivers would be told again of what is firing, and never of its end.

-- What receivers have been told of an alert, from when it is first seen firing until they have been told of its end.
create table told (
    unit text not null,
    alert bigint not null,
    -- Of the alert's severity and shelving and of the routes. While it stays the same there is no news.
    digest text not null,
    receivers jsonb not null,
    primary key (unit, alert)
);

-- A message for one receiver. It commits together with the change to `told`.
create table outbox (
    unit text not null,
    id bigserial,
    alert bigint not null,
    receiver text not null,
    message jsonb not null,
    made_at timestamptz not null default clock_timestamp(),
    attempts integer not null default 0,
    due_at timestamptz not null default clock_timestamp(),
    failure text,
    delivered_at timestamptz,
    primary key (unit, id)
);
create index outbox_waiting on outbox (unit, receiver, alert, id) where delivered_at is null;
