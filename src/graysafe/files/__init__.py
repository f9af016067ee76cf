"""Reading images, documents and tables; writing other programs' formats."""
