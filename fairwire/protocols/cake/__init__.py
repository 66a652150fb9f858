"""The queries of cake cutting, and a file for each procedure that divides a cake."""
