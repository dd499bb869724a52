-- What format 2 changes in the tables of format 1.

CREATE INDEX requests_by_record ON requests (model, record);
