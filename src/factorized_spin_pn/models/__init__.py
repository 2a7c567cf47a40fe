"""The record of a model, and each model beside the numbers that were fitted for it."""
