"""Reading and writing files safely: tables, XML, atomic writes and checked stores."""
