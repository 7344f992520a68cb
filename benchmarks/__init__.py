"""Speed, measured beside peers. Run with: python -m benchmarks"""
