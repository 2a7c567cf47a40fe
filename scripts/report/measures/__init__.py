"""The measures of accuracy that the reports and the tests share."""
