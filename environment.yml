# For conda users:
#   conda env create -f environment.yml
#   conda activate simulation-course
#   jupyter lab notebooks/00_start_here.ipynb
name: simulation-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - beautifulsoup4>=4.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - joblib>=1.4
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - nbclient>=0.10
  - nbconvert>=7.16.5
  - nbformat>=5.10
  - numpy>=2.0
  - pandas>=2.2
  - pillow>=10.0
  - psutil>=5.9.8
  - pygments>=2.15
  - pypdf>=6.0
  - python-calamine>=0.3
  - python-dateutil>=2.9
  - scipy>=1.13
  - simpy>=4.1
  - sympy>=1.13
  - tqdm>=4.66
  - nbval>=0.11 # to test the notebooks: pytest --nbval-lax --nbval-current-env
  - pip
  - pip:
      # This also brings mini-racer and voila from PyPI.
      - --editable .
